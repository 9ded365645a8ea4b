import pytest

from symdyn.text import decode, plain


@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"]
)
def test_any_encoding_and_line_end(encoding):
    text = "Séisme (m/s²)\r\n1\r2\r\r\n3\n\x1a"
    assert decode(text.encode(encoding)) == "Séisme (m/s²)\n1\n2\n3\n"


def test_typography_becomes_ascii_and_letters_stay():
    assert plain("“ρ” −۱٬۲۰۰٫۵،\u00a0٣؛ ４² m̄") == '"ρ" -1200.5, 3; 4² m̄'
