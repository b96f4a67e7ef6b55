/* Every entry ever released, as ANTENNASxPOINTS-REVISION. */
