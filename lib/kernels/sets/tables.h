/* The table of each family of loops, gathered into the kernel set KERNEL_SET. */
#include "kernels/loops/arcs.h"
#include "kernels/loops/bit_loss.h"
#include "kernels/loops/filter.h"
#include "kernels/loops/fourier.h"
#include "kernels/loops/ldpc/decoder.h"
#include "kernels/loops/ldpc/encoder.h"
#include "kernels/loops/mix.h"
#include "kernels/loops/pairs.h"
#include "kernels/loops/peaks.h"
#include "kernels/loops/potential.h"
#include "kernels/loops/random.h"
#include "kernels/loops/search.h"
#include "kernels/loops/varying.h"

#include "kernels/loops/amplifier.h"
#include "kernels/loops/batch.h"
#include "kernels/loops/bit_llrs.h"
#include "kernels/loops/direct_llrs.h"
#include "kernels/loops/entropies.h"
#include "kernels/loops/ep/rounds.h"
#include "kernels/loops/equalizer.h"
#include "kernels/loops/full_trellis.h"
#include "kernels/loops/lane_metrics.h"
#include "kernels/loops/lane_sweeps.h"
#include "kernels/loops/list_trellis.h"
#include "kernels/loops/midpoint_trellis.h"
#include "kernels/loops/slabs.h"
#include "kernels/loops/soft.h"
#include "kernels/loops/spectra.h"
#include "kernels/loops/tones.h"
#include "kernels/loops/tree.h"
#include "kernels/loops/tree_llrs.h"
#include "kernels/loops/tree_sums.h"

#include "kernels/sets/sets.h"

// clang-format off
const kernel_set KERNEL_SET = {
    .name = KERNEL_SET_NAME,
    .random = &(const random_kernels){
        .words = words,
        .gaussian = gaussian,
    },
    .signal = &(const signal_kernels){
        .filter = filter,
        .filter_outputs = filter_outputs,
        .fourier = fourier,
        .sum_tones = sum_tones,
        .bounded = bounded,
        .mix_rows = mix_rows,
        .mix_planes = mix_planes,
    },
    .peaks = &(const peak_kernels){
        .amplify = amplify_rows,
        .reflect = reflect,
        .confine = confine,
        .largest = largest_of_terms,
        .limiting_gains = limiting_gains,
    },
    .points = &(const point_kernels){
        .distances = distances,
        .energies = energies,
        .nearest = nearest,
        .nearest_few = nearest_few,
        .nearest_by_margin = nearest_by_margin,
        .nearest_in_slabs = nearest_in_slabs,
        .at_most = at_most,
    },
    .pairs = &(const pair_kernels){
        .sums = pair_sums,
        .repel = repel,
        .largest_product = largest_product,
        .weigh_products = weigh_products,
        .track_largest = track_largest,
    },
    .arcs = &(const arc_kernels){
        .describe = arcs,
        .weigh = weigh_arcs,
        .convolve = convolve_arcs,
    },
    .full_trellis = &(const full_trellis_kernels){
        .advance = advance_full,
        .advance_midpoints = advance_midpoints,
    },
    .list_trellis = &(const list_trellis_kernels){
        .gather_candidates = gather_candidates,
        .weigh_pairs = weigh_pairs,
        .branch_metrics = branch_metrics,
        .add_compare_select = add_compare_select,
    },
    .soft = &(const soft_kernels){
        .posterior = posterior,
        .soft_min = soft_min,
        .add_to_branches = add_to_branches,
        .rescale = rescale,
    },
    .varying = &(const varying_kernels){
        .planes_from_rows = planes_from_rows,
        .planes_of_rows = planes_of_rows,
        .scale = scale_lanes,
        .subtract_mixed = subtract_mixed,
        .mix_adjoint = mix_adjoint,
        .grams = grams,
    },
    .batch = &(const batch_kernels){
        .distances = batch_distances,
        .distances_through = distances_through,
        .quadratic_costs = quadratic_costs,
        .rescale = rescale_table,
        .add_priors = add_priors,
        .prior_costs = prior_costs,
        .lowest = lowest_rank,
        .lowest_few = lowest_few,
        .means = batch_means,
        .extrinsic_llrs = extrinsic_llrs,
        .direct_llrs = direct_llrs,
        .entropies = entropies,
    },
    .lane_trellis = &(const lane_trellis_kernels){
        .start = lane_start,
        .sweep = lane_sweep,
        .extrinsics = lane_extrinsics,
    },
    .tree = &(const tree_kernels){
        .nearest = tree_nearest,
        .llrs = tree_llrs,
        .sum_leaves = sum_leaves,
    },
    .ep = &(const ep_kernels){
        .propagate = propagate,
    },
    .ldpc = &(const ldpc_kernels){
        .quantize = quantize,
        .add = add_steps,
        .unpack = unpack_columns,
        .pack = pack_columns,
        .encode = encode_layers,
        .iterate = iterate_layers,
        .is_codeword = is_codeword,
    },
    .bit_loss = &(const bit_loss_kernels){
        .loss = bit_loss,
    },
    .spectra = &(const spectra_kernels){
        .phasors = phasors,
        .multiply_add = multiply_add,
        .add_scaled = add_scaled,
        .dot = dot,
        .dots = dots,
        .mix = mix_sequences,
        .add_powers = add_powers,
        .solve_bins = solve_bins,
        .symbol_means = symbol_means,
    },
};
// clang-format on
