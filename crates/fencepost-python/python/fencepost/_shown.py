"""What every answer can do: print itself, draw itself in a notebook, and give its JSON."""

import json
from functools import cached_property
from typing import Any, Literal

from fencepost._native import STYLE_SHEET

Format = Literal["text", "json", "markdown", "latex", "html", "svg", "dot", "brackets", "csv"]


class Shown:
    def _render(self, format: str, width: int | None, standalone: bool) -> str:
        raise NotImplementedError

    def render(
        self, format: Format = "text", *, width: int | None = None, standalone: bool = False
    ) -> str:
        """As the command writes it. With `standalone`, LaTeX and HTML are whole documents."""
        return self._render(format, width, standalone)

    @cached_property
    def _json(self) -> Any:
        return json.loads(self.render("json"))

    def __str__(self) -> str:
        return self.render().rstrip("\n")

    def __repr__(self) -> str:
        return str(self)

    def _repr_html_(self) -> str:
        box = "background: var(--paper); padding: .25rem .75rem; border-radius: .4rem"
        piece = f'<div class="fencepost" style="{box}">{self.render("html")}</div>'
        return f"<style>{STYLE_SHEET}</style>{piece}"
