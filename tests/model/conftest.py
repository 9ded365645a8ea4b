import pytest


@pytest.fixture
def derive(cli, tmp_path):
    """`symdyn derive --json` on a model given as text or bytes."""

    def run(model, *flags):
        path = tmp_path / "model.toml"
        path.write_bytes(model if isinstance(model, bytes) else model.encode())
        return cli("derive", path, "--json", *flags)

    return run


@pytest.fixture
def refusal(derive):
    """The one message with which a model is refused."""

    def run(model, *flags):
        outcome = derive(model, *flags)
        assert (outcome.status, outcome.out) == (2, "")
        assert outcome.err.count("error:") == 1
        assert "model.toml" in outcome.err
        return outcome.err

    return run
