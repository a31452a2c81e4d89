"""Every setting, declared once. The flags, the `SCOPS_` variables and the reference follow from this."""

import ipaddress
import re
from collections.abc import Mapping
from dataclasses import dataclass
from enum import StrEnum
from pathlib import Path
from typing import Annotated, Any
from urllib.parse import urlsplit

from pydantic import AfterValidator, BeforeValidator, Field, ValidationError
from pydantic_settings import BaseSettings, NoDecode, SettingsConfigDict

from planner.errors import PlannerError
from planner.registry import DEFAULT_PLANNER, PLANNERS, planner_named
from planner.rows import MAX_ROWS
from reasoning.builders import Builder
from reasoning.errors import ScopsError

_PATH = re.compile(r"(/(?!\.\.?(/|$))[A-Za-z0-9._~-]+)*")
_ORIGIN = re.compile(r"[a-z][a-z0-9+.-]*://[^/?#@*\s]+")


class SettingsError(ScopsError):
    """A flag or an environment variable with a value that it cannot have."""


class Entailment(StrEnum):
    OWL = "owl"
    SIMPLE = "simple"


class Answers(StrEnum):
    EXACT = "exact"
    KNOWN = "known"


@dataclass(frozen=True)
class Flag:
    """How a setting appears on the command line."""

    value: str | None
    """What the help calls its value, or None for a switch."""
    commands: tuple[str, ...] = ("serve", "query", "plans", "why", "check", "export")
    repeats: bool = False


def _words(value: object) -> object:
    """An environment variable holds a list with spaces between its items."""
    return value.split() if isinstance(value, str) else value


def _planner(name: str) -> str:
    try:
        return planner_named(name).name
    except PlannerError as error:
        raise ValueError(str(error)) from None


def _graph(value: object) -> object:
    if not isinstance(value, str):
        return value
    # Either side may hold an equals sign, so the split is the one that names a file, or else the last.
    splits = [(value[:at], value[at + 1 :]) for at in range(1, len(value) - 1) if value[at] == "="]
    if not splits:
        raise ValueError("write it as IRI=FILE")
    iri, file = next((split for split in splits if Path(split[1]).exists()), splits[-1])
    return iri.removeprefix("<").removesuffix(">"), Path(file).expanduser()


def _origin(value: str) -> str:
    origin = value.lower().removesuffix("/")
    if origin != "*" and not _ORIGIN.fullmatch(origin):
        raise ValueError("give * or an origin with no path, such as https://example.org")
    return origin.removesuffix(":443" if origin.startswith("https:") else ":80")


def _url_prefix(value: str) -> str:
    parts = urlsplit(value)
    if parts.scheme not in ("http", "https") or not parts.hostname or parts.port == 0:
        raise ValueError("give an http or https URL, such as https://example.org/sparql")
    if parts.query or parts.fragment or "@" in parts.netloc:
        raise ValueError("a prefix holds only a scheme, a host, a port and a path")
    import httpx  # slow to import, and needed only by those who allow a prefix

    try:
        httpx.URL(value)
    except httpx.InvalidURL as error:
        raise ValueError(str(error)) from None
    return value


def _path_prefix(value: str) -> str:
    if not _PATH.fullmatch(prefix := f"/{value.strip('/')}".removesuffix("/")):
        raise ValueError("give a path of letters, digits and . _ ~ -, such as /scops")
    return prefix


def _network(value: str) -> str:
    try:
        return str(ipaddress.ip_network(value, strict=False))
    except ValueError:
        raise ValueError("give an IP address, or a network such as 10.0.0.0/8") from None


_ANSWERING = ("serve", "query")
_SERVING = ("serve",)
_LISTED = BeforeValidator(_words)


class Settings(BaseSettings):
    model_config = SettingsConfigDict(env_prefix="SCOPS_", env_ignore_empty=True, frozen=True)

    graph: Annotated[
        tuple[Annotated[tuple[str, Path], BeforeValidator(_graph)], ...],
        NoDecode,
        _LISTED,
        Flag("IRI=FILE", repeats=True),
    ] = Field((), description="Load a file or folder into the named graph IRI.")
    union_default_graph: Annotated[bool, Flag(None)] = Field(
        False, description="Make the default graph the merge of all graphs."
    )
    base: Annotated[str | None, Flag("IRI")] = Field(
        None, description="Resolve relative IRIs in the files and in queries against this IRI."
    )
    offline: Annotated[bool, Flag(None)] = Field(
        False, description="Open no connection, for imports, SERVICE or LOAD."
    )
    ignore_missing_imports: Annotated[bool, Flag(None)] = Field(
        False, description="Go on with a warning when an import cannot be had."
    )
    strict: Annotated[bool, Flag(None)] = Field(
        False, description="Refuse the data if anything in it would be left out of reasoning."
    )
    premodel: Annotated[Builder, Flag("|".join(Builder))] = Field(
        Builder.AUTO, description="Build the pre-model by rules, by the tableau, or by rules where they can."
    )
    cache: Annotated[Path | None, Flag("DIR")] = Field(
        None, description="Keep pre-models and fetched imports here, not in the user's cache folder."
    )
    no_cache: Annotated[bool, Flag(None)] = Field(
        False, description="Neither read nor keep a pre-model on disk."
    )
    cache_megabytes: Annotated[float, Flag("MB")] = Field(
        4096, gt=0, allow_inf_nan=False, description="The most that the cached pre-models may take together."
    )
    reload: Annotated[bool, Flag(None, _SERVING)] = Field(
        False, description="Serve the files anew whenever they change."
    )
    workers: Annotated[int, Flag("COUNT", _SERVING)] = Field(
        1, ge=1, le=256, description="Serve from this many processes, which share one pre-model."
    )
    scheduler: Annotated[str | None, Flag("ADDRESS", _ANSWERING)] = Field(
        None, description="Spread parsing and tableau checks over the Dask cluster with this scheduler."
    )
    entailment: Annotated[Entailment, Flag("|".join(Entailment), (*_ANSWERING, "plans"))] = Field(
        Entailment.OWL, description="With simple, match the asserted triples and do no reasoning at all."
    )
    answers: Annotated[Answers, Flag("|".join(Answers), _ANSWERING)] = Field(
        Answers.EXACT, description="With known, leave out the facts that would need a check."
    )
    planner: Annotated[str, AfterValidator(_planner), Flag("|".join(PLANNERS), _ANSWERING)] = Field(
        DEFAULT_PLANNER.name, description="The planner that orders the atoms of a pattern."
    )
    allow_service: Annotated[
        tuple[Annotated[str, AfterValidator(_url_prefix)], ...],
        NoDecode,
        _LISTED,
        Flag("URL", (*_ANSWERING, "plans", "why"), repeats=True),
    ] = Field((), description="Let SERVICE call this URL and the paths below it.")
    service_timeout: Annotated[float, Flag("SECONDS", _ANSWERING)] = Field(
        30, gt=0, allow_inf_nan=False, description="The longest that one SERVICE call may take."
    )
    service_megabytes: Annotated[float, Flag("MB", _ANSWERING)] = Field(
        64, gt=0, allow_inf_nan=False, description="The largest answer that one SERVICE call may get."
    )
    timeout: Annotated[float, Flag("SECONDS", (*_ANSWERING, "why"))] = Field(
        60, gt=0, allow_inf_nan=False, description="The longest that one query or request may take."
    )
    max_rows: Annotated[int, Flag("COUNT", (*_ANSWERING, "export"))] = Field(
        MAX_ROWS, ge=1, le=2_000_000_000, description="The most rows that any step of a query may give."
    )
    java_megabytes: Annotated[int | None, Flag("MB")] = Field(
        None, ge=16, le=1 << 24, description="The most memory that HermiT may take, if not 60% of all."
    )
    host: Annotated[str, Flag("ADDRESS", _SERVING)] = Field(
        "127.0.0.1", min_length=1, description="The address to listen on."
    )
    port: Annotated[int, Flag("PORT", _SERVING)] = Field(
        8000, ge=0, le=65535, description="The port to listen on; 0 takes a free one."
    )
    cors: Annotated[
        tuple[Annotated[str, AfterValidator(_origin)], ...],
        NoDecode,
        _LISTED,
        Flag("ORIGIN", _SERVING, repeats=True),
    ] = Field((), description="Let pages from this origin read answers, besides localhost; * for any.")
    token: Annotated[str | None, Flag("TOKEN", _SERVING)] = Field(
        None, min_length=1, repr=False, description="Require this as a Bearer token or a Basic password."
    )
    store: Annotated[Path | None, Flag("DIR", ("serve", "export"))] = Field(
        None, description="Keep the data in this folder, where updates can change it. Files seed a new one."
    )
    update_token: Annotated[str | None, Flag("TOKEN", _SERVING)] = Field(
        None,
        min_length=1,
        repr=False,
        description="Let those who send this token update the store, and read.",
    )
    allow_load: Annotated[
        tuple[Annotated[str, AfterValidator(_url_prefix)], ...],
        NoDecode,
        _LISTED,
        Flag("URL", _SERVING, repeats=True),
    ] = Field((), description="Let LOAD fetch this URL and the paths below it.")
    prefix: Annotated[str, AfterValidator(_path_prefix), Flag("PATH", _SERVING)] = Field(
        "", description="The path under which clients reach the server through a proxy."
    )
    trusted_proxy: Annotated[
        tuple[Annotated[str, AfterValidator(_network)], ...],
        NoDecode,
        _LISTED,
        Flag("ADDRESS", _SERVING, repeats=True),
    ] = Field(
        (), description="Believe the X-Forwarded headers from this address or network, besides loopback."
    )
    queue: Annotated[int, Flag("COUNT", _SERVING)] = Field(
        256, ge=0, description="The most requests that may wait for their turn."
    )
    slow_queries: Annotated[int, Flag("COUNT", _SERVING)] = Field(
        32, ge=1, le=1024, description="The most slow requests that may run at once."
    )
    quiet: Annotated[bool, Flag(None, _SERVING)] = Field(False, description="Log no line for each request.")

    @property
    def tokens(self) -> list[str]:
        """Those that let a client read."""
        return [token for token in (self.token, self.update_token) if token]


FLAGS: Mapping[str, Flag] = {
    name: next(note for note in field.metadata if isinstance(note, Flag))
    for name, field in Settings.model_fields.items()
}


def flag_name(setting: str) -> str:
    return "--" + setting.replace("_", "-")


def variable_name(setting: str) -> str:
    return "SCOPS_" + setting.upper()


def read_settings(flags: Mapping[str, Any]) -> Settings:
    """The flags that were given, over the environment, over the defaults."""
    try:
        return Settings(**flags)
    except ValidationError as invalid:
        error = invalid.errors()[0]
        setting = str(error["loc"][0])
        source = flag_name(setting) if setting in flags else variable_name(setting)
        cause = error["msg"].removeprefix("Value error, ").replace("Input should", "it should").rstrip(".")
        raise SettingsError(f"{source} cannot be {error['input']!r}: {cause}.") from None
