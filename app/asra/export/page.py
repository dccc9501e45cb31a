"""Self-contained HTML pages. Style and script are inline, and a policy forbids loading anything else."""

import base64
import hashlib
from importlib.resources import files

from jinja2 import Environment, PackageLoader, StrictUndefined

from asra.export.wording import counted, percent, significant

_TEMPLATES = Environment(
    loader=PackageLoader("asra.export", "pages"),
    autoescape=True,
    undefined=StrictUndefined,
    trim_blocks=True,
    lstrip_blocks=True,
)
_TEMPLATES.filters.update(counted=counted, percent=percent, significant=significant)
_TEMPLATES.policies["json.dumps_kwargs"] = {"separators": (",", ":")}


def render_page(name: str, **context: object) -> str:
    """`pages/NAME.html`, with `pages/NAME.js` as its script, which may use the shared ones."""
    # In a block of its own, a page's script may reuse a shared name.
    script = _asset("elements.js") + _asset("lists.js") + "{\n" + _asset(f"{name}.js") + "}\n"
    style = _asset("page.css")
    policy = (
        f"default-src 'none'; style-src {_hash(style)}; script-src {_hash(script)}; "
        "connect-src 'self'; img-src data:; base-uri 'none'; form-action 'none'"
    )
    return _TEMPLATES.get_template(f"{name}.html").render(context, style=style, script=script, policy=policy)


def _asset(name: str) -> str:
    return (files("asra.export") / "pages" / name).read_text(encoding="utf-8")


def _hash(source: str) -> str:
    return f"'sha256-{base64.b64encode(hashlib.sha256(source.encode()).digest()).decode()}'"
