"""Current forcing with L networks (Lewallen, Lahlum): one family, at the common point, feeds the rest."""

from collections.abc import Iterator
from itertools import islice, product

from phasewright.feed.array import DrivenArray
from phasewright.feed.circuit import COMMON, Branch, Network
from phasewright.feed.layouts.coax import Box
from phasewright.feed.settings import Settings

HUBS_TRIED = 4
LINKS_TRIED = 2  # for each family
MIXES_TRIED = 8  # of those, for each hub


def design_forcing(array: DrivenArray, idle: dict[int, Branch], settings: Settings) -> Iterator[Network]:
    """The handbooks' network, in which the family that leads is fed directly, and then the others."""
    box = Box(array, idle, settings, exact=settings.exact is not False)
    families = box.families
    for hub in families[:HUBS_TRIED]:
        others = [family for family in families if family is not hub]
        choices = [box.links(hub.volts, family)[:LINKS_TRIED] for family in others]
        for links in islice(product(*choices), MIXES_TRIED):
            common = hub
            for link, family in zip(links, others, strict=True):
                common = common.feeding(link, family)
            yield box.network({COMMON: common})
