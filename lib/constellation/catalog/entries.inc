/* Every entry ever released, as ANTENNASxPOINTS-REVISION. */
#include "3x512-1.inc"
