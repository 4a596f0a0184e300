"""Turn a folder of Markdown into the site, with Sphinx. This module is also its extension."""

import io
import re
from pathlib import Path
from typing import Any

from docutils import nodes
from sphinx.application import Sphinx
from sphinx.errors import SphinxError
from sphinx.util.docutils import docutils_namespace

from queuecraft.practice.variants.markup import mathml
from queuecraft.practice.variants.mending import unbroken
from queuecraft_grader.errors import UserError

STATIC = Path(__file__).with_name("static")
SETTINGS = {
    "project": "queuecraft",
    "extensions": ["myst_parser", __name__],
    "myst_enable_extensions": ["dollarmath"],
    "myst_dmath_double_inline": True,
    "myst_heading_anchors": 3,
    "html_theme": "furo",
    "html_title": "queuecraft",
    "html_math_renderer": "mathml",
    "html_static_path": [str(STATIC)],
    "html_favicon": str(STATIC / "icon.svg"),
    "html_css_files": ["course.css"],
    "html_js_files": [("course.js", {"defer": "defer"})],
    "html_copy_source": False,
    "html_show_copyright": False,
    "html_use_index": False,
    "pygments_style": "github-light-high-contrast",
    "pygments_dark_style": "github-dark-high-contrast",
    "suppress_warnings": ["myst.header", "misc.highlighting_failure"],
}


def typeset(source: Path, site: Path) -> list[str]:
    """Returns Sphinx's warnings, such as of a link that leads nowhere."""
    lines = (f"{name} = {value!r}\n" for name, value in SETTINGS.items())
    (source / "conf.py").write_text("".join(lines), encoding="utf-8")
    warnings = io.StringIO()
    try:
        with docutils_namespace():
            Sphinx(source, source, site, source / ".trees", "html", None, None, warnings).build()
    except SphinxError as error:
        raise UserError(f"The pages could not be typeset: {error}") from error
    return re.sub(r"\x1b\[[\d;]*m", "", warnings.getvalue()).replace(f"{source}/", "").splitlines()


def setup(app: Sphinx) -> None:
    """Browsers set MathML by themselves, so a page loads no script for its mathematics."""
    app.add_html_math_renderer("mathml", (_visit_formula, None), (_visit_formula, None))
    app.connect("html-page-context", _keep_punctuation)


def _keep_punctuation(app: Sphinx, name: str, template: str, page: dict[str, Any], _: Any) -> None:
    if "body" in page:
        page["body"] = unbroken(page["body"])


def _visit_formula(translator: Any, node: nodes.Element) -> None:
    is_block = isinstance(node, nodes.math_block)
    try:
        formula = mathml(node.astext().strip(), is_block)
    except Exception:  # the converter has an error class for each fault, and no common one
        formula = f"<code>{translator.encode(node.astext())}</code>"
    translator.body.append(f'<div class="qc-formula">{formula}</div>' if is_block else formula)
    raise nodes.SkipNode
