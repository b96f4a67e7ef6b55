/* Every entry ever released, as ANTENNASxPOINTS-REVISION. */
#include "3x256-1.inc"
