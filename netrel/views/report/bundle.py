"""The page's scripts, which are ES modules, as one script with its texts."""

import re
from importlib.resources import files

from netrel.views.language.language import Language

_ENTRY = "main.js"
_IMPORT = re.compile(r'^import \{[^}]*\} from "\./(\w+\.js)";\n', re.MULTILINE)
_SAID = re.compile(r'\bsay\("([^"]+)"|\bcount\([^"]+, "([^"]+)", "([^"]+)"')


def bundled_script() -> str:
    """Each module after those that it imports. They share one scope, so a top-level name may occur only once."""
    sources: dict[str, str] = {}

    def add(name: str) -> None:
        source = files("netrel.views.report").joinpath("scripts", name).read_text("utf-8")
        for imported in _IMPORT.findall(source):
            if imported not in sources:
                add(imported)
        sources[name] = re.sub("^export ", "", _IMPORT.sub("", source), flags=re.MULTILINE)

    add(_ENTRY)
    return "\n".join(sources.values())


def texts_in(script: str) -> list[str]:
    """All that it passes to `say` and `count`."""
    return sorted({text for found in _SAID.findall(script) for text in found if text})


def language_data(script: str, language: Language) -> dict[str, object]:
    """What `useLanguage` takes."""
    return {
        "code": language.code,
        "decimalMark": language.decimal_mark,
        "thousandsMark": language.thousands_mark,
        "phrases": {text: language.phrases[text] for text in texts_in(script) if text in language.phrases},
    }
