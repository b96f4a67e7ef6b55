/* What meters and links know of a supply. */
#ifndef PSKH_AMPLIFIER_SUPPLY_H
#define PSKH_AMPLIFIER_SUPPLY_H

#include "core/scanner.h"

#include <pskh/supply.h>

typedef struct supply_corner {
    double amplitude, draw; /* r, and the supply there */
} supply_corner;

/* It never changes, so its clones are itself. */
struct pskh_supply {
    pskh_supply_kind kind;
    pskh_arrangement arrangement;
    double loss_db;
    double *rows; /* the caller's, in place of the kind; or NULL */
    size_t count;
    supply_corner corners[]; /* with rising amplitudes */
};

/* For the output amplitude r. */
double supply_draw(const pskh_supply *supply, double amplitude);

/* Refuses an amplifier of another arrangement. Either may be NULL. */
pskh_status supply_check(const pskh_supply *supply, const pskh_amplifier *amplifier);

void supply_describe(const pskh_supply *supply, text_writer *out);
pskh_status supply_read(pskh_supply **supply, scanner *in);

#endif
