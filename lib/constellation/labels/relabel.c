/* Rating a constellation's labels, and replacing them. */
#include "constellation/constellation.h"
#include "constellation/geometry/distance_spectrum.h"
#include "constellation/labels/annealing.h"

static pskh_status check_ebn0(double ebn0_db)
{
    return check_real("ebn0_db", ebn0_db, -10, 100);
}

static pskh_status rate_labels(const pskh_constellation *constellation, double ebn0_db, double *bit_errors,
                               design_run *run)
{
    SCOPED distance_spectrum spectrum = {0};
    TRY(find_distance_spectrum(&spectrum, constellation, run));
    *bit_errors = union_bound_of(&spectrum, pair_channel_at(ebn0_db, constellation->bits, 0)).bit_errors;
    return PSKH_OK;
}

pskh_status pskh_constellation_bit_errors_per_symbol_error(const pskh_constellation *constellation,
                                                           double ebn0_db, double *bit_errors)
{
    TRY(require_table(constellation, "rating the labels", USE_ONE_LAYER));
    TRY(check_ebn0(ebn0_db));
    REQUIRE_POINTER(bit_errors);
    return rate_labels(constellation, ebn0_db, bit_errors, NULL);
}

pskh_status pskh_constellation_create_relabeled(pskh_constellation **constellation,
                                                const pskh_constellation *original, double ebn0_db,
                                                const pskh_designer *designer)
{
    TRY(constellation_begin(constellation));
    REQUIRE_POINTER(original);
    TRY(require_table(original, "relabeling", USE_ONE_LAYER));
    TRY(check_ebn0(ebn0_db));
    design_run run;
    TRY(run_start(&run, designer));

    const point_array points = constellation_points(original);
    const double rating_seconds = 2 * distance_spectrum_seconds(original);
    const double search_share = label_seconds(&points) / (label_seconds(&points) + rating_seconds);
    SCOPED uint32_t *labels = NULL;
    SCOPED pskh_constellation *proposal = NULL;
    TRY(ALLOCATE(labels, points.count));
    TRY(pskh_constellation_labels(original, labels, points.count));
    TRY(improve_labels(labels, &points, pair_channel_at(ebn0_db, original->bits, 0).n0, &run, search_share));
    TRY(pskh_constellation_create(&proposal, original->antennas, points.count, points.coordinates, labels));

    /* Annealing counts only near neighbours, so its labels are kept only if they are better over all pairs.
     */
    double before = 0, after = 0;
    run_fixed_stage(&run, rating_seconds, 1);
    TRY(rate_labels(original, ebn0_db, &before, &run));
    TRY(rate_labels(proposal, ebn0_db, &after, &run));
    TRY(run_finish(&run));
    return pskh_constellation_clone(constellation, after < before * (1 - 1e-9) ? proposal : original);
}
