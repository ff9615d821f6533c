"""The Dutch words that netrel reads for its own. It never writes them. The glossary lists them all."""

from collections.abc import Collection, Iterable

from netrel.spelling import folded, nearest

WORDS = {
    # Tables. A Vision export has Kabels too, but none of the other names for the branches or the infeed.
    "nodes": ("knooppunten", "stations"),
    "branches": ("takken", "kabels"),
    "switches": ("schakelaars",),
    "loads": ("belastingen",),
    "generators": ("generatoren", "opwek"),
    "infeed": ("voeding", "voedingen", "netvoeding"),
    "common_causes": ("gemeenschappelijke oorzaken",),
    "settings": ("instellingen",),
    "types": ("typen", "kabeltypen", "kabeltypes"),
    # Kinds.
    "cable": ("kabel",),
    "line": ("lijn", "bovengrondse lijn"),
    "transformer": ("transformator", "trafo"),
    "link": ("koppeling",),
    "reactor": ("smoorspoel",),
    "breaker": ("vermogensschakelaar", "vermogenschakelaar"),
    "fuse": ("smeltveiligheid", "zekering"),
    "load_switch": ("lastschakelaar", "lastscheider"),
    "disconnector": ("scheider",),
    # Columns. A word says nothing of a unit: `headers` settles that.
    "id": ("nummer", "code"),
    "name": ("naam",),
    "node": ("knooppunt", "station"),
    "branch": ("tak", "kabel"),
    "switch": ("schakelaar",),
    "from": ("van", "van knooppunt"),
    "to": ("naar", "naar knooppunt"),
    "kind": ("soort",),
    "type": ("kabeltype",),
    "key": ("sleutel",),
    "value": ("waarde",),
    "area": ("gebied",),
    "feeder": ("richting", "streng"),
    "open": ("normaal open", "netopening"),
    "remote_control": ("verrebediening", "afstandsbediening", "afstandbediening"),
    "remote_signal": ("verremelding",),
    "customers": ("klanten", "aansluitingen", "aantal klanten", "aantal aansluitingen"),
    "joints": ("moffen", "aantal moffen"),
    "joint_type": ("moftype",),
    "refusal": ("weigerkans",),
    "first": ("eerste",),
    "second": ("tweede",),
    "kv": ("spanning", "nominale spanning"),
    "length_km": ("lengte",),
    "p_kw": ("vermogen", "belasting", "gemiddeld vermogen"),
    "peak_kw": ("piekvermogen", "piekbelasting"),
    "q_kvar": ("blindvermogen",),
    "rating_kva": ("belastbaarheid", "vermogen", "nominaal vermogen"),
    "rating_a": ("belastbaarheid", "nominale stroom"),
    "r_ohm": ("weerstand",),
    "r_ohm_per_km": ("weerstand",),
    "x_ohm": ("reactantie",),
    "x_ohm_per_km": ("reactantie",),
    "failure_rate": ("faalfrequentie", "storingsfrequentie"),
    "failure_rate_km": ("faalfrequentie", "storingsfrequentie"),
    "repair_min": ("reparatieduur", "reparatietijd"),
    "maintenance_rate": ("onderhoudsfrequentie",),
    "maintenance_min": ("onderhoudsduur",),
    "maintenance_abort_min": ("onderhoudsafbreekduur",),
    "test_interval_years": ("testinterval",),
    "installed_year": ("bouwjaar", "aanlegjaar"),
    "replaced_year": ("vervangingsjaar",),
    "temporary_rate": ("voorbijgaande fouten", "tijdelijke storingen"),
    "temporary_rate_km": ("voorbijgaande fouten", "tijdelijke storingen"),
    "reclosing": ("wederinschakeling", "automatische wederinschakeling"),
    "spontaneous_rate": ("spontane afschakelingen",),
    "first_year": ("aansluitjaar",),
    "growth_percent": ("groei",),
}
_FOLDED = {name: frozenset(map(folded, words)) for name, words in WORDS.items()}


def meanings(word: str, among: Iterable[str]) -> list[str]:
    """Those of our names that a word is, or is Dutch for, however it is typed."""
    word = folded(word)
    return [name for name in among if word == name or word in _FOLDED.get(name, ())]


def in_english(word: str, among: Iterable[str]) -> str | None:
    """The one of our names that a word stands for: `in_english("Trafo", ["cable", "transformer"])`."""
    found = meanings(word, among)
    return found[0] if len(found) == 1 else None


def nearly_dutch_for(word: str, among: Collection[str]) -> str | None:
    """As `in_english`, but with a slip or a singular allowed. Only for suggesting."""
    return in_english(nearest(word, dutch_for(among), cutoff=0.8) or "", among)


def dutch_for(names: Iterable[str]) -> list[str]:
    return [word for name in names for word in WORDS.get(name, ())]
