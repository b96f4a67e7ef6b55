/* Every entry ever released, as ANTENNASxPOINTS-REVISION. */
#include "2x32-1.inc"
#include "2x64-1.inc"
#include "3x32-1.inc"
#include "3x128-1.inc"
#include "3x256-1.inc"
