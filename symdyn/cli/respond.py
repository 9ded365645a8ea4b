"""`symdyn respond`: history, peaks and forces."""

import re
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from symdyn.cli.design import DESIGN_HELP, parse_design
from symdyn.cli.model_options import ModelArgument, Settings, derived_system
from symdyn.cli.printing import JsonFlag, print_json
from symdyn.cli.record_options import Channel, RecordUnits
from symdyn.errors import InputError, located
from symdyn.output import write_csv
from symdyn.units import NONE, NUMBER, TIME, Dimension, si_value

if TYPE_CHECKING:
    from symdyn.api import System


def _option(metavar: str, help: str, *names: str) -> Any:
    return typer.Option(*names, metavar=metavar, help=help)


def _initial(flag: str, text: str | None, system: "System", per: Dimension) -> Any:
    """One value for each coordinate; a bare number is in the model's units, as with --set."""
    if text is None:
        return 0.0
    coordinates, units = system.derivation.coordinates, system.derivation.description.units
    parts = [part.strip() for part in text.split(",")]
    if len(parts) != len(coordinates):
        raise InputError(f"{flag}: give one value for each of {', '.join(system.coordinates)}.")
    values = [
        si_value(part, one.dimension / per, flag)
        * (units.scale(one.dimension / per) if re.fullmatch(NUMBER, part) else 1)
        for part, one in zip(parts, coordinates, strict=True)
    ]
    return values[0] if len(values) == 1 else values


def command(
    model: ModelArgument,
    record: Annotated[str | None, _option("FILE", "A ground motion, or elcentro.")] = None,
    design: Annotated[str | None, _option("SPECTRUM", DESIGN_HELP)] = None,
    load: Annotated[
        str | None, _option("FILE", "A table of the model's unspecified f(t).", "--load")
    ] = None,
    duration: Annotated[str | None, _option("SECONDS", "How long to follow the response.")] = None,
    dt: Annotated[
        float | None,
        _option("SECONDS", "Time step of a file that states none, or of the model's load."),
    ] = None,
    initial_displacement: Annotated[
        str | None, _option("VALUE,…", "Of each coordinate at t = 0.")
    ] = None,
    initial_velocity: Annotated[
        str | None, _option("VALUE,…", "Of each coordinate at t = 0.")
    ] = None,
    method: Annotated[
        str,
        _option(
            "NAME",
            "exact, newmark, average-acceleration, linear-acceleration, central-difference, "
            "duhamel or fft.",
        ),
    ] = "exact",
    beta: Annotated[float | None, _option("NUMBER", "Newmark's β.")] = None,
    gamma: Annotated[float | None, _option("NUMBER", "Newmark's γ.")] = None,
    settings: Settings = None,
    record_units: RecordUnits = None,
    channel: Channel = None,
    output: Annotated[
        Path | None, _option("FILE.csv", "Write the history, in SI.", "-o", "--output")
    ] = None,
    plot: Annotated[Path | None, _option("FILE", "Draw the response as SVG, PNG or PDF.")] = None,
    json: JsonFlag = False,
) -> None:
    """The response to a record, a design spectrum, a load or a starting state."""
    from symdyn.records.reading import read_load, read_record
    from symdyn.report import response_text

    system = derived_system(model, settings)
    motion = read_record(record, units=record_units, dt=dt, channel=channel) if record else None
    samples, step = (
        read_load(load, dt=dt, channel=None if record else channel) if load else (None, dt)
    )
    with located("--design"):
        spectrum = parse_design(design) if design else None
    response = system.respond(
        motion,
        design=spectrum,
        load=samples,
        dt=step,
        duration=None if duration is None else si_value(duration, TIME, "--duration"),
        initial_displacement=_initial("--initial-displacement", initial_displacement, system, NONE),
        initial_velocity=_initial("--initial-velocity", initial_velocity, system, TIME),
        method=method,
        beta=beta,
        gamma=gamma,
    )
    table = response_text.history_table(response) if output else None
    if plot is not None:
        from symdyn.report.plots.figures import save_history

        save_history(plot, response, system.derivation.description.units)
    if output and table:
        write_csv(output, table[0], (row.tolist() for row in table[1]))
    if json:
        print_json(response_text.response_json(response))
        return
    sources = [one.name for one in (motion, spectrum) if one is not None] + [load] * bool(load)
    own = "its own load" if system.derivation.matrices["p"].todok() else "its starting state"
    print(response_text.response_text(response, " and ".join(map(str, sources)) or own))
