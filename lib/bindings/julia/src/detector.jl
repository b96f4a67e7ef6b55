# From observations to symbols.

"""
Decides which symbols a modulator sent. `default_detector`, `ml`, `dfe`, `va`, `ddfse`, `rsse`, `iterative`,
`list` and `ep` make one.

Their `memory` is the number of symbols that a trellis spans. Memory beyond the modulator's is not used, so on
RRC every detector but `ep` is the ML detector.
"""
Detector

"The detector that suits a modulator best; `description` tells which."
default_detector(modulator::Modulator) = create(Detector, C.pskh_detector_create_default, modulator)

"A detector that decides symbol by symbol, with maximum likelihood. It serves modulators without memory."
ml(modulator::Modulator) = create(Detector, C.pskh_detector_create_ml, modulator)

"A detector that feeds its decisions back. That is nearly optimal for sinc², and has an error floor for SI."
dfe(modulator::Modulator) = create(Detector, C.pskh_detector_create_dfe, modulator)

"""
    va(modulator; memory = 1)

A detector that runs the Viterbi algorithm on M^memory states, with the mean in place of older symbols.
"""
va(modulator::Modulator; memory = DEFAULT.memory) = create(Detector, C.pskh_detector_create_va, modulator, memory)

"""
    ddfse(modulator; memory = 1)

A detector that runs the Viterbi algorithm on M^memory states, and cancels older symbols from each survivor.
"""
ddfse(modulator::Modulator; memory = DEFAULT.memory) =
    create(Detector, C.pskh_detector_create_ddfse, modulator, memory)

"""
    rsse(modulator, subsets = nothing; memory = nothing)

A detector that runs DDFSE on states that know only which subset each symbol is in. `subsets` has their number
for each delay element, the newest first, such as `(64, 4)`. By default they are the paper's, for a `memory` of
your choice.
"""
function rsse(modulator::Modulator; subsets = nothing, memory = nothing)
    made(counts, length) = create(Detector, C.pskh_detector_create_rsse, modulator, counts, length)
    subsets === nothing && return made(C_NULL, something(memory, DEFAULT.rsse_memory))
    counts = shaped("subsets", indices("subsets", subsets, 2^32), something(memory, :memory))
    return made(counts, length(counts))
end

rsse(modulator::Modulator, subsets; keywords...) = rsse(modulator; with_keyword(keywords, :subsets, subsets)...)

"""
    iterative(modulator; memory = 3, neighbors = 4, fixed_neighbors = false)

A detector that runs passes of growing memory, each over the last one's decisions and their nearest neighbours.
The neighbours are those of the received points H·A, or with `fixed_neighbors` those of A.
"""
function iterative(modulator::Modulator; memory = DEFAULT.iterative_memory, neighbors = DEFAULT.neighbors,
                   fixed_neighbors::Bool = false)
    detector = create(Detector, C.pskh_detector_create_iterative, modulator, memory, neighbors)
    return switch_on!(detector, C.pskh_detector_set_fixed_neighbors, fixed_neighbors)
end

"""
    list(modulator; memory = nothing, candidates = nothing, passes = nothing)

A detector that searches a trellis over the few candidates that a linear equaliser proposes, at a cost linear
in M. Each further pass cancels the decisions so far. What is left out suits the modulator.
"""
list(modulator::Modulator; memory = nothing, candidates = nothing, passes = nothing) =
    create(Detector, C.pskh_detector_create_list, modulator, optional("memory", memory),
           optional("candidates", candidates), optional("passes", passes))

"""
    ep(modulator; rounds = 4)

A detector that runs expectation propagation, which needs a linear pulse but no table of all points. Its cost
grows with the cube of the antennas. A short tree search finds the points that it misses.
"""
ep(modulator::Modulator; rounds = DEFAULT.ep_rounds) = create(Detector, C.pskh_detector_create_ep, modulator, rounds)

@getter branches_per_symbol(Detector)::Int "The paper's measure of a detector's complexity, over all passes."

const Decider = Union{Detector, Demapper}

"The transmitter that a detector or a demapper undoes."
modulator(stage::Decider) = rebuild(modulator_recipe(stage.recipe))

"""
    set_channel!(detector, matrix)
    set_channel!(demapper, matrix)

Sets H, which is rx × tx or a multiple of `I`, for the observations that `process!` is given from now on.
"""
set_channel!(stage::Decider, matrix) =
    set_entries!(stage, c_matrices("matrix", matrix, :rx, modulator_facts(stage).antennas))

function set_entries!(stage::Decider, entries::Matrix{ComplexF32})
    call(c_function(stage, :set_channel), stage, entries, size(entries, 2))
    return stage
end

"The receive antennas of the H that is set."
function present_rx(stage::Decider)
    settings = stage.recipe.settings
    latest = findlast(call -> is_unseen(call) || argument(call, :rx) !== nothing, settings)
    latest === nothing || is_unseen(settings[latest]) || return Int(argument(settings[latest], :rx))
    throw(Error(C.PSKH_ERROR_STATE, "no channel is known; call set_channel! first"))
end

# C sees a long input one piece at a time, and would refuse a bad matrix only after it had taken the first
# pieces. So its limits are checked here too.
const LEAST_GAIN = 0.999f-12
const MOST_GAIN = 1.0f12

"Takes one H, or one for each observation, and gives them in C's order."
function channel_entries(matrix, tx)
    matrix isa AbstractArray && ndims(matrix) > 2 || return c_matrices("matrix", matrix, :rx, tx)
    given = shaped("matrix", matrix, :rx, tx, :observations)
    for (place, one) in enumerate(eachslice(given; dims = 3))
        largest = maximum(entry -> max(abs(real(entry)), abs(imag(entry))), one; init = 0.0)
        largest == 0 || LEAST_GAIN < Float32(largest) <= MOST_GAIN ||
            refuse_for_library("the largest component of matrix[:, :, $place]", largest, "0, or 1e-12 to 1e12")
    end
    return transposed(complexes("matrix", given))
end

function one_for_each(name, array::Array, count)
    columns(array) == count && return nothing
    throw(DimensionMismatch("$name has $(columns(array)) entries; it must have one for each of the $count " *
                            "observations (a burst has `overhead(modulator)` more of them than symbols)"))
end

"Takes observations with their channel, or for `nothing` with the H that is set. Gives both as C takes them."
function observed_through(stage::Decider, observations, matrix)
    facts = modulator_facts(stage)
    matrix === nothing && return observed(observations, present_rx(stage), facts.vectors), nothing
    entries = channel_entries(matrix, facts.antennas)
    rx = size(entries, 2)
    1 <= rx <= MAX_ANTENNAS || refuse_for_library("rx", rx, "1 to $MAX_ANTENNAS")
    input = observed(observations, rx, facts.vectors)
    ndims(entries) == 3 && one_for_each("matrix", entries, columns(input))
    return input, entries
end

"""
Sends observations through a detector or a demapper, whose C functions take `priors(piece)` last. If H, or the
`n0` of a demapper, is one for each observation, the last stays set.
"""
function decide!(stage::Decider, input, entries, n0 = nothing, priors = _ -> (); flush)
    entries isa Matrix && set_entries!(stage, entries)
    n0 isa Real && set_n0!(stage, n0)
    is_fading = entries isa Array{ComplexF32, 3}
    is_fading || n0 isa Vector || return advance!(stage, input; flush, extras = priors)
    function extras(piece)
        matrices = is_fading ? (column(entries, first(piece)), size(entries, 2)) : (C_NULL, 0)
        stage isa Detector && return matrices
        return (matrices..., n0 isa Vector ? column(n0, first(piece)) : C_NULL, priors(piece)...)
    end
    decided = GC.@preserve entries n0 advance!(stage, input; flush, verb = :process_varying, extras)
    # The recipe learns what that call has left set.
    stage.recipe = without(stage.recipe, nameof(c_function(stage, :process_varying)))
    is_fading && !isempty(entries) && set_entries!(stage, entries[:, :, end])
    n0 isa Vector && !isempty(n0) && set_n0!(stage, n0[end])
    return decided
end

room(detector::Detector, count) = (symbol_room(detector, count),)

"""
    detect(detector, observations, matrix)

The symbols of one whole burst that came through the channel `matrix`. That is one H, as rx × tx or a multiple
of `I`, or one for each observation, as rx × tx × observations. A burst has `overhead(modulator)` more
observations than symbols.
"""
function detect(detector::Detector, observations::AbstractArray, matrix::Union{AbstractArray, UniformScaling})
    input, entries = observed_through(detector, observations, matrix)
    return with_fresh(spare -> decide!(spare, input, entries; flush = true), detector)::VecOrMat{UInt32}
end

"""
    process!(detector, observations; matrix = nothing)

Takes the next observations of a burst, and gives the symbols that are decided by now. `matrix` is one H for
these observations, or one for each. The last stays set.
"""
function process!(detector::Detector, observations; matrix = nothing)
    return holding(detector) do
        decide!(detector, observed_through(detector, observations, matrix)...; flush = false)
    end::VecOrMat{UInt32}
end
