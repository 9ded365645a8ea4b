"""The largest inputs that the readers take, all far above real use."""

from symdyn.errors import InputError

FILE_BYTES = 256 * 2**20
SAMPLES = 20_000_000  # In one file, all channels together.
SAMPLES_AT_ONCE = 200_000_000  # In all the records that one call returns.
CHANNELS = 1_000
HEADER_LINES = 10_000
WORKBOOK_BYTES = 64 * 2**20  # Unpacked: a cell costs some twenty times a number in a text file.
ARCHIVE_BYTES = 2 * 2**30  # Unpacked, archives inside it included.
ARCHIVE_FILES = 50_000
ARCHIVE_DEPTH = 3


def check_samples(count: float) -> None:
    if not count <= SAMPLES:
        raise InputError(f"more than the limit of {SAMPLES:,} samples. Split the record.")


def check_channels(count: int) -> None:
    if count > CHANNELS:
        raise InputError(f"more than the limit of {CHANNELS:,} channels. Split the file.")
