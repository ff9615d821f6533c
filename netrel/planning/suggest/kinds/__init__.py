"""One file for each kind of measure: where it can be built, and what it changes."""

from netrel.planning.suggest.kinds import breaker, indicator, open_point, reinforce, remote, replace, station, tie

KINDS = {one.KIND.name: one.KIND for one in (open_point, breaker, remote, tie, reinforce, replace, indicator, station)}
IN_ALL = ("open_point", "breaker", "remote", "tie")
