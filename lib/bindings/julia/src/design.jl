# Designs of points and labels.

"The settings of a design, for calls of `PSKH.C`. The package's own designs take them as keywords."
Designer

"""
    Refinement(bound_before, bound_after, gain_db)

The union bound on the SER before and after a refinement, and the Eb/N0 that it saves.
"""
struct Refinement <: Record
    bound_before::Float64
    bound_after::Float64
    gain_db::Float64
end

"Calls a C constructor with `arguments`, a designer, and what is `behind` that."
function designed(@nospecialize(constructor), @nospecialize(arguments...); seed = DEFAULT.seed,
                  effort = DEFAULT.effort, progress = false, behind = ())
    return releasing(temporary(Designer, C.pskh_designer_create), map(own, arguments)...) do designer, copies...
        call(C.pskh_designer_set_seed, designer, seed)
        call(C.pskh_designer_set_effort, designer, effort)
        Constellation() do out
            cancellable(progress, "design") do callback, context
                call(C.pskh_designer_set_progress, designer, callback, context)
                ask(constructor, out, copies..., designer, behind...)
            end
            return C.PSKH_OK
        end
    end::Constellation
end

by_method(method, antennas, points; design...) =
    designed(C.pskh_constellation_create_designed, method, antennas, points; design...)

"""
    pm(antennas, points; seed = 1, effort = 1, progress = false)

Designs points of least Coulomb potential. As in all designs, `effort` is a multiple of the default work.

Designs are chaotic, so the two ends of a link share a file or a catalogue entry, never a seed.
"""
pm(antennas, points; design...) = by_method(C.PSKH_DESIGN_PM, antennas, points; design...)

"""
    kmc(antennas, points; seed = 1, effort = 1, progress = false)

Designs points by spherical k-means clustering.
"""
kmc(antennas, points; design...) = by_method(C.PSKH_DESIGN_KMC, antennas, points; design...)

"""
    eqpa(antennas, points; seed = 1, effort = 1, progress = false)

Takes the centres of an equal-area partition of the sphere. Seed and effort are for the labels.
"""
eqpa(antennas, points; design...) = by_method(C.PSKH_DESIGN_EQPA, antennas, points; design...)

"""
    packing(antennas, points; seed = 1, effort = 1, progress = false)

Searches for the points with the largest `d_min`.
"""
packing(antennas, points; design...) = by_method(C.PSKH_DESIGN_PACKING, antennas, points; design...)

"""
    pruned(coordinates; points = nothing, seed = 1, effort = 1, progress = false)

Drops the most crowded points of a code of any size, by default down to the next power of two.
"""
function pruned(coordinates::AbstractArray; points = nothing, design...)
    values = point_columns(coordinates)
    return designed(C.pskh_constellation_create_pruned, size(values, 1), optional("points", points), values,
                    size(values, 2); design...)
end

"""
    refined(constellation, ebn0_db; rayleigh_rx = nothing, seed = 1, effort = 1, progress = false)

Moves the points to lower the union bound: on AWGN, or on Rayleigh fading with so many receive antennas. Gives
the new constellation and a `Refinement`.
"""
function refined(code::Constellation, ebn0_db; rayleigh_rx = nothing, design...)
    gain, rx = C.pskh_refinement(), optional("rayleigh_rx", rayleigh_rx)
    moved = designed(C.pskh_constellation_create_refined, code, ebn0_db, rx; design..., behind = (Ref(gain),))
    return moved, Refinement(gain.bound_before, gain.bound_after, gain.gain_db)
end

"""
    relabeled(constellation, ebn0_db; seed = 1, effort = 1, progress = false)

The same points, with labels that lower `bit_errors_per_symbol_error`.
"""
relabeled(code::Constellation, ebn0_db; design...) =
    designed(C.pskh_constellation_create_relabeled, code, ebn0_db; design...)

"""
    for_code(constellation, esn0_db; rayleigh_rx = nothing, feedback = 0, keep_points = false,
             seed = 1, effort = 1, progress = false)

Designs points and labels of this size for the bit-wise rate (GMI) at a received Es/N0.

That is on AWGN, or on Rayleigh fading with so many receive antennas. For iterative demapping, `feedback` is
the share of the other bits that the decoder has told: up to about 0.2 for the LDPC code, and 1 for a weak
one. With `keep_points`, only the labels change.
"""
for_code(code::Constellation, esn0_db; rayleigh_rx = nothing, feedback = 0, keep_points::Bool = false, design...) =
    designed(C.pskh_constellation_create_for_code, code, esn0_db, optional("rayleigh_rx", rayleigh_rx), feedback,
             keep_points; design...)
