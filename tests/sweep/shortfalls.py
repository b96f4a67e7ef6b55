"""The seeds of the random links that are known to fail, by cause. docs/multipath.md states these limits."""

FLOORS = {
    "the tracker predicts too coarsely for crowded points": (10, 23, 82, 156),
    "H changes within a pulse, by more than crowded points can bear": (146, 185),
}

TOO_SURE = {
    "the estimate is stale, but most blocks decode without following": (42, 48, 52, 96, 98, 110, 171),
    "the fading hides in the noise, or the tracker is lost": (10, 33, 59, 97, 128, 136, 169, 175),
    "64-PSK with SI behind the equaliser, in blocks that are mostly lost": (1, 21),
}
