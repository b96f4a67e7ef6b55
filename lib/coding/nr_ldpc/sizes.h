/* Which sizes of the 5G code exist, and which of those can be decoded. */
#ifndef PSKH_CODING_NR_LDPC_SIZES_H
#define PSKH_CODING_NR_LDPC_SIZES_H

#include "coding/nr_ldpc/layout.h"

/* Refuses any other size, and names the nearest. A base graph of 0 stands for the standard's choice. */
pskh_status ldpc_layout_find(ldpc_layout *layout, uint32_t k, uint32_t n, uint32_t base_graph);

#endif
