/* Signs that the cells of a table are not the numbers that were meant. */
#ifndef PSKH_TABLE_CHECKS_H
#define PSKH_TABLE_CHECKS_H

#include "table/table.h"

/* Refuses damaged numbers beside the columns, in most rows. Only a header can tell that they are not needed.
 */
pskh_status check_other_cells(const number_table *table);

/* Refuses marks that may stand for thousands, and commas that seem to be both decimal marks and separators.
 */
pskh_status check_commas(const number_table *table);

#endif
