"""What `interlink` exports, with each signature and the first paragraph of each docstring."""

import inspect
from collections.abc import Callable, Iterator
from typing import Any

import interlink
from reference.markdown import code


def members(kind: type) -> dict[str, Any]:
    """The public methods and properties that the class `kind` defines."""
    return {
        name: member
        for name, member in vars(kind).items()
        if not name.startswith("_") and (inspect.isfunction(member) or isinstance(member, property))
    }


def blocks() -> Iterator[str]:
    exported = {name: getattr(interlink, name) for name in interlink.__all__}
    classes = {name: kind for name, kind in exported.items() if inspect.isclass(kind)}
    errors = {name: kind for name, kind in classes.items() if issubclass(kind, Exception)}
    yield "### Functions"
    yield _listed({name: item for name, item in exported.items() if name not in classes})
    for name, kind in classes.items():
        if name not in errors:
            yield f"### {name}"
            yield _summary(kind)
            if members(kind):
                yield _listed(members(kind))
    yield "### Errors"
    yield _listed(errors)


def _listed(items: dict[str, Any]) -> str:
    return "\n".join(
        f"- {code(name + _parameters(item) if inspect.isfunction(item) else name)}: {_summary(item)}"
        for name, item in items.items()
    )


def _parameters(function: Callable[..., Any]) -> str:
    parameters = inspect.signature(function).parameters.values()
    return str(inspect.Signature([p.replace(annotation=p.empty) for p in parameters if p.name != "self"]))


def _summary(item: Any) -> str:
    return " ".join(inspect.getdoc(item).split("\n\n")[0].split())
