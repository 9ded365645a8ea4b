"""Where the templates and examples are, in a wheel or in a checkout."""

from pathlib import Path


def bundled_folder(name: str) -> Path:
    """The folder `templates` or `examples`."""
    package = Path(__file__).resolve().parent
    installed = package / "_bundled" / name
    return installed if installed.is_dir() else package.parent / name


def example_paths() -> dict[str, Path]:
    """The bundled model files by name."""
    return {path.stem: path for path in sorted(bundled_folder("examples").glob("*.toml"))}
