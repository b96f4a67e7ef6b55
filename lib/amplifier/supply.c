/* Each kind of supply is a polygon over the output amplitude r. With the efficiency η, it is r²·η(1)/η(r). */
#include "amplifier/supply.h"

#include "amplifier/amplifier.h"
#include "amplifier/arrangement.h"
#include "amplifier/rows.h"
#include "core/memory.h"

#include <math.h>

enum {
    KINDS = PSKH_SUPPLY_DOHERTY + 1,
    IDEAL_CORNERS = 3
};

static const struct {
    const char *name;
    supply_corner corners[IDEAL_CORNERS];
} kinds[KINDS] = {{"constant", {{0, 1}, {0.5, 1}, {1, 1}}},
                  {"class-b", {{0, 0}, {0.5, 0.5}, {1, 1}}},
                  {"doherty", {{0, 0}, {0.5, 0.25}, {1, 1}}}};

/* An efficiency may peak below saturation, but one that is best at the lowest level has the wrong axis. */
static const double most_efficiency_at_the_lowest_level = 1.5;

static pskh_status start(pskh_supply **supply, size_t count, pskh_arrangement arrangement, double loss_db)
{
    TRY(check_arrangement(arrangement));
    TRY(check_real("loss_db", loss_db, 0, 30));
    *supply = allocate(1, sizeof **supply + count * sizeof(supply_corner));
    if (!*supply)
        return PSKH_ERROR_MEMORY;
    **supply = (pskh_supply){.arrangement = arrangement, .loss_db = loss_db + 0.0, .count = count};
    make_shared(*supply);
    return PSKH_OK;
}

pskh_status pskh_supply_create(pskh_supply **supply, pskh_supply_kind kind, pskh_arrangement arrangement,
                               double loss_db)
{
    REQUIRE_POINTER(supply);
    *supply = NULL;
    TRY(check_integer("kind", (uint32_t)kind, 0, KINDS - 1));
    TRY(start(supply, IDEAL_CORNERS, arrangement, loss_db));
    (*supply)->kind = kind;
    for (size_t i = 0; i < IDEAL_CORNERS; i++)
        (*supply)->corners[i] = kinds[kind].corners[i];
    return PSKH_OK;
}

pskh_status pskh_supply_create_from_table(pskh_supply **supply, const double *rows, size_t count,
                                          pskh_arrangement arrangement, double loss_db)
{
    REQUIRE_POINTER(supply);
    *supply = NULL;
    SCOPED double *sorted = NULL;
    SCOPED pskh_supply *self = NULL;
    TRY(sorted_rows(&sorted, rows, count, 2, 2));
    TRY(start(&self, count, arrangement, loss_db));
    const double *last = sorted + 2 * (count - 1);
    TRY(check_real("the range of the table's levels in dB", last[0] - sorted[0], 0, 200));
    for (size_t i = 0; i < count; i++) {
        const double amplitude = pow(10, (sorted[2 * i] - last[0]) / 20), efficiency = sorted[2 * i + 1];
        if (efficiency < 1e-30)
            return REFUSE(PSKH_ERROR_ARGUMENT, "the efficiency at %g dB is %g; it must be above 0",
                          sorted[2 * i], efficiency);
        self->corners[i] = (supply_corner){amplitude, amplitude * amplitude * last[1] / efficiency};
        sorted[2 * i] += 0.0; /* −0 becomes 0, for the fingerprint */
    }
    if (sorted[1] > most_efficiency_at_the_lowest_level * last[1])
        return REFUSE(PSKH_ERROR_ARGUMENT,
                      "the table's efficiency falls as its level rises; if the levels are "
                      "backoffs, give them a minus sign");
    HAND_OVER(*PART(self, rows), sorted);
    HAND_OVER(*supply, self);
    return PSKH_OK;
}

pskh_status pskh_supply_clone(pskh_supply **copy, const pskh_supply *original)
{
    return clone_handle(copy, original);
}

void pskh_supply_destroy(pskh_supply *supply)
{
    deallocate(supply);
}

double supply_draw(const pskh_supply *supply, double amplitude)
{
    const supply_corner *below = supply->corners, *above = below + supply->count - 1;
    while (above - below > 1) {
        const supply_corner *middle = below + (above - below) / 2;
        *(middle->amplitude <= amplitude ? &below : &above) = middle;
    }
    const double along = (amplitude - below->amplitude) / (above->amplitude - below->amplitude);
    return fmax(below->draw + along * (above->draw - below->draw), 0);
}

pskh_status supply_check(const pskh_supply *supply, const pskh_amplifier *amplifier)
{
    if (!supply || !amplifier || supply->arrangement == amplifier->settings.arrangement)
        return PSKH_OK;
    return REFUSE(PSKH_ERROR_UNSUPPORTED,
                  "the supply's arrangement is %s and the amplifier's %s; give both one",
                  arrangement_name(supply->arrangement), arrangement_name(amplifier->settings.arrangement));
}

pskh_status pskh_supply_ebn0(double ebn0_db, double supply_db, double *supply_ebn0_db)
{
    TRY(check_real("ebn0_db", ebn0_db, -100, 200));
    TRY(check_real("supply_db", supply_db, -100, 200));
    REQUIRE_POINTER(supply_ebn0_db);
    *supply_ebn0_db = ebn0_db + supply_db;
    return PSKH_OK;
}

void supply_describe(const pskh_supply *supply, text_writer *out)
{
    put(out, "%s arrangement=%s", supply->rows ? "table" : kinds[supply->kind].name,
        arrangement_name(supply->arrangement));
    put_real(out, " loss_db=", supply->loss_db);
    if (!supply->rows)
        return;
    put(out, " rows=%zu", supply->count);
    put_numbers(out, supply->rows, 2 * supply->count, 2);
}

pskh_status supply_read(pskh_supply **supply, scanner *in)
{
    uint32_t kind = 0, count = 0;
    while (kind < KINDS && !scan_words(in, kinds[kind].name))
        kind++;
    if (kind == KINDS)
        EXPECT(in, "table");
    pskh_arrangement arrangement = 0;
    double loss_db = 0, *rows = NULL;
    TRY(read_arrangement(&arrangement, in));
    EXPECT(in, " loss_db=%lf", &loss_db);
    if (kind < KINDS)
        return pskh_supply_create(supply, kind, arrangement, loss_db);
    EXPECT(in, " rows=%u", &count);
    TRY(scan_numbers(in, 2 * (size_t)count, &rows));
    return pskh_supply_create_from_table(supply, rows, count, arrangement, loss_db);
}
