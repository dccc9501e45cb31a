"""The examples in the manual's pages."""

import re


def blocks(text, language):
    """The content of each fenced block in that language."""
    return re.findall(rf"```{language}\n(.*?)```", text, re.DOTALL)
