#ifndef PSKH_CODING_NR_LDPC_ENCODER_H
#define PSKH_CODING_NR_LDPC_ENCODER_H

#include "coding/nr_ldpc/layout.h"

/* `columns` is room for ldpc_value_count() bits. */
void ldpc_encode(const ldpc_layout *layout, uint8_t *columns, const uint8_t *bits, uint8_t *word);

#endif
