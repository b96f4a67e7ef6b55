/* Amplifiers, peak reducers and estimators are made for one modulator, and remember which. */
#ifndef PSKH_MODULATOR_IDENTITY_H
#define PSKH_MODULATOR_IDENTITY_H

#include "core/error.h"
#include "core/hash.h"
#include "modulator/model.h"

#include <string.h>

static inline uint64_t modulator_identity(const pskh_modulator *modulator)
{
    const char *description = pskh_modulator_description(modulator);
    const pskh_constellation *points = modulator_model(modulator)->constellation;
    uint64_t hash = points->fingerprint;
    for (uint32_t l = 1; l < points->layer_count; l++) /* equal tables can have other layers */
        hash = hash_number(hash, points->layers[l].first_bit, 4);
    return hash_bytes(hash, description, strlen(description));
}

/* What was made from samples has the identity 0. */
static inline pskh_status check_made_for(const char *name, uint64_t identity, const pskh_modulator *modulator)
{
    if (identity == modulator_identity(modulator))
        return PSKH_OK;
    if (identity == 0)
        return REFUSE(PSKH_ERROR_UNSUPPORTED, "%s was made from samples; make it for the modulator", name);
    return REFUSE(PSKH_ERROR_UNSUPPORTED, "%s was made for another modulator; make it for this one (%s)",
                  name, pskh_modulator_description(modulator));
}

#endif
