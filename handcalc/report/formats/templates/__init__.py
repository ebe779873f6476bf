"""The fixed parts of each format: style sheets and preambles."""

from importlib.resources import files


def template(name: str) -> str:
    return files(__name__).joinpath(name).read_text("utf-8")
