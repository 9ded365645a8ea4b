from tests.suites.conftest import no_progress_lines, own_cache, suite

__all__ = ["no_progress_lines", "own_cache", "suite"]
