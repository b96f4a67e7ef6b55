# Estimates of H, or of the paths of a multipath channel, and of N0 from pilots.

"""
A burst of pilot symbols, more than there are transmit antennas, and the way from it to H and N0. `ls`, `mmse`
and `multipath` make one.
"""
Estimator

"""
    Estimate(matrix, n0)

What a burst of pilots tells of a flat channel.
"""
struct Estimate <: Record
    matrix::Matrix{ComplexF32}
    n0::Float64
end

"""
    ls(modulator, pilots)

An estimator by least squares.
"""
ls(modulator::Modulator, pilots) = create(Estimator, C.pskh_estimator_create_ls, modulator, pilots)

"""
    mmse(modulator, pilots; variance = nothing)

An estimator with least mean squared error, for uncorrelated entries of H of power `variance`. By default a
simulation takes its channel's mean power, and `estimate` and `mse` take 1.
"""
mmse(modulator::Modulator, pilots; variance = nothing) =
    create(Estimator, C.pskh_estimator_create_mmse, modulator, pilots,
           optional_real("variance", variance, "1e-18 to 1e18"))

"""
    multipath(modulator, pilots, max_delay)

An estimator of paths up to `max_delay` symbol periods late, from 4 or more pilots for each antenna.
"""
multipath(modulator::Modulator, pilots, max_delay) =
    create(Estimator, C.pskh_estimator_create_multipath, modulator, pilots, max_delay)

@getter pilots(Estimator)::Int "The number of an estimator's pilot symbols."

"An estimator's pilot symbols, to be sent as a burst of their own."
symbols(estimator::Estimator) =
    filled(symbol_room(estimator, pilots(estimator)), C.pskh_estimator_symbols, estimator)

"""
    estimate(estimator, observations; known_n0 = nothing)

An `Estimate` of H and N0 from the observations of the pilot burst. MMSE weighs with N0, if it is known.
"""
function estimate(estimator::Estimator, observations::AbstractArray; known_n0 = nothing)
    facts, rows = modulator_facts(estimator), size(observations, 1)
    rx = ndims(observations) == 1 ? 1 : ndims(observations) == 2 ? cld(rows, facts.vectors) : rows
    input, entries = observed(observations, rx, facts.vectors), Matrix{ComplexF32}(undef, facts.antennas, rx)
    n0 = output(Cdouble, C.pskh_estimator_estimate, estimator, input, columns(input), rx,
                something(known_n0, 0), entries, length(entries))
    return Estimate(transposed(entries), n0)
end

"""
    estimate_paths(estimator, samples)

The `Paths` that stand out of the noise, and N0, from the waveform of the pilot burst.
"""
function estimate_paths(estimator::Estimator, samples)
    input, most, count = signal("samples", samples), C.PSKH_MAX_ESTIMATED_PATHS, Ref{UInt32}()
    entries = Array{ComplexF32}(undef, modulator_facts(estimator).antennas, size(input, 1), most)
    delays = Vector{Float64}(undef, most)
    n0 = with_copy(estimator) do spare
        output(Cdouble, C.pskh_estimator_estimate_paths, spare, input, columns(input), size(input, 1), entries,
               delays, most, count)
    end
    return Paths(transposed(first_columns(entries, Int(count[]))), resize!(delays, count[]), n0)
end

"""
    mse(estimator, n0)

The mean squared error per entry of H, in closed form.
"""
mse(estimator::Estimator, n0) = output(Cdouble, C.pskh_estimator_mse, estimator, n0)
