"""`symdyn report`: a calculation sheet."""

from pathlib import Path
from typing import Annotated

import typer

from symdyn.cli.model_options import ModelArgument, Settings, derived_system
from symdyn.output import write_text


def command(
    model: ModelArgument,
    output: Annotated[Path, typer.Option("-o", "--output", metavar="FILE")],
    settings: Settings = None,
) -> None:
    """Write a calculation sheet: one live HTML page, or a LaTeX document."""
    write_text(output, derived_system(model, settings).latex(steps=True))
