"""YAML that is safe to read: bounded in size, and without keys that silently replace each other."""

import re
from pathlib import Path
from typing import Any

import yaml

from interlink.case import limits
from interlink.case.faults import UnreadableError, quote, shorten
from interlink.errors import InputError
from interlink.formats.reading.decoding import decode, read_bytes
from interlink.formats.reading.dialect import Dialect


class _Loader(yaml.SafeLoader):
    """Also takes 1e-4 for a number, as YAML 1.2 does."""


_Loader.add_implicit_resolver(
    "tag:yaml.org,2002:float", re.compile(r"[-+]?(\d+\.?\d*|\.\d+)[eE][-+]?\d+$"), list("-+.0123456789")
)


def read_yaml(path: Path) -> dict[Any, Any]:
    """The mapping in the YAML file at `path`, of any encoding. An empty file gives an empty one."""
    try:
        data = read_bytes(path, limits.SETTINGS_BYTES)
        root = compose_mapping(decode(data, Dialect().code_page({str(path): data})))
        if root is None:
            return {}
        if repeats := _repeated_keys(root):
            raise InputError(f"{path}, {text}" for text in repeats)
        return _Loader("").construct_document(root)
    except UnreadableError as error:
        raise InputError(f"{path}: {error}") from None
    except (yaml.YAMLError, ValueError, LookupError, AttributeError, RecursionError) as error:
        raise InputError(f"{path}: {_describe(error)}") from None  # a tag or a date that fits no value


def compose_mapping(text: str) -> yaml.MappingNode | None:
    """The nodes of the document `text`, with no object built and no alias expanded."""
    try:
        root = yaml.compose(re.sub("[\t\xa0]", " ", text), _Loader)
    except RecursionError:
        raise UnreadableError("is nested too deeply. Write one `key: value` per line.") from None
    except (yaml.YAMLError, ValueError, OverflowError) as error:
        raise UnreadableError(_describe(error)) from None
    if root is not None and not isinstance(root, yaml.MappingNode):
        raise UnreadableError(
            "holds no settings. Write one `key: value` per line, with a space after the colon."
        )
    if root is not None:
        _expand(root)
    return root


def _describe(error: Exception) -> str:
    mark = getattr(error, "problem_mark", None)
    where = f" at line {mark.line + 1}" if mark else ""
    problem = shorten(getattr(error, "problem", None) or str(error).partition("\n")[0])
    return f"not valid YAML{where} ({problem}). Write one `key: value` per line, and quote text with a colon."


def _expand(root: yaml.Node) -> list[yaml.Node]:
    """Every node, once for each alias that leads to it."""
    nodes = [root]
    for node in nodes:
        if isinstance(node, yaml.MappingNode):
            nodes += [part for pair in node.value for part in pair]
        elif isinstance(node, yaml.SequenceNode):
            nodes += node.value
        if len(nodes) > limits.YAML_VALUES:
            raise UnreadableError(
                f"has more than the limit of {limits.YAML_VALUES:,} values once its aliases are expanded. "
                "Write the settings out without aliases."
            )
    return nodes


def _repeated_keys(root: yaml.Node) -> list[str]:
    repeats = []
    for node in dict.fromkeys(_expand(root)):
        lines: dict[str, int] = {}
        for key, _ in node.value if isinstance(node, yaml.MappingNode) else ():
            if isinstance(key, yaml.ScalarNode):
                line = key.start_mark.line + 1
                if key.value in lines:
                    repeats.append(
                        f"line {line}: {quote(key.value)} is already set in line {lines[key.value]}."
                    )
                lines.setdefault(key.value, line)
    return repeats
