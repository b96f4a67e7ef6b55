# From a waveform that has met multipath to the observations of a flat channel.

"""
    Equalized(observations, matrices)

Observations with tx antennas, and the H of each as tx × tx × observations. Their noise is white, with an N0
of 1.
"""
struct Equalized <: Record
    observations::Matrix{ComplexF32}
    matrices::Array{ComplexF32, 3}
end

"""
    Equalizer(modulator; rx = nothing)

Takes the demodulator's place on multipath, so that any detector can follow:

    PSKH.detect(detector, PSKH.equalize(equalizer, samples, PSKH.paths(channel); symbols = 1000)...)

It feeds its own soft decisions back. `rx` is the modulator's number of antennas unless it is given.
"""
Equalizer(modulator::Modulator; rx = nothing) =
    create(Equalizer, C.pskh_equalizer_create, modulator, something(rx, antennas(modulator)))

"The receive antennas that a stage was made for."
made_for_rx(stage::Handle) = Int(made_with(stage.recipe, :rx))::Int

function room(equalizer::Equalizer, count)
    tx, vectors = modulator_facts(equalizer)
    return Matrix{ComplexF32}(undef, tx * vectors, count), Array{ComplexF32}(undef, tx, tx, count)
end

result_of(::Equalizer, observations, entries) = Equalized(observations, transposed(entries))

"""
    equalize(equalizer, samples, paths; symbols = nothing, priors = nothing, hold = nothing)

Equalises one whole burst, and gives it as `Equalized`.

- The `samples` start where a path of delay 0 brings the modulator's first sample.
- The `paths` come from the channel, an estimator or a synchroniser, or are any `(matrices, delays, n0)`.
- `symbols` is how many the burst has. Without this or `priors`, echoes give some observations too many.
- `priors` are a decoder's extrinsic LLRs, as bits × symbols.
- With `hold`, the matrices are rx × tx × paths × steps, and each step lasts so many symbols.
"""
function equalize(equalizer::Equalizer, samples, paths; symbols = nothing, priors = nothing, hold = nothing)
    input = signal("samples", samples, made_for_rx(equalizer))
    return with_fresh(equalizer) do spare
        advance!(set_channel!(spare, paths; symbols, priors, hold), input; flush = true)
    end::Equalized
end

"""
    set_channel!(equalizer, paths; symbols = nothing, priors = nothing, hold = nothing)

Sets what `equalize` takes, for the bursts that `process!` is given from now on.
"""
function set_channel!(equalizer::Equalizer, paths; symbols = nothing, priors = nothing, hold = nothing)
    paths isa Union{Paths, NTuple{3, Any}} || refuse("paths", paths, "a PSKH.Paths, or (matrices, delays, n0)")
    matrices, delays, n0 = paths
    times = shaped("delays", reals("delays", delays), :paths)
    one_step = (made_for_rx(equalizer), modulator_facts(equalizer).antennas, length(times))
    entries = c_matrices("matrices", matrices, one_step..., (hold === nothing ? () : (:steps,))...)
    count = optional("symbols", symbols, UInt64)
    known = prior_llrs(priors, constellation_facts(equalizer).bits, count > 0 ? count : :symbols)
    holding(equalizer) do
        call(C.pskh_equalizer_set_channel, equalizer, entries, times, length(times), size(entries, 4),
             optional("hold", hold), n0)
        call(C.pskh_equalizer_set_symbols, equalizer, count > 0 ? count : columns(known))
        call(C.pskh_equalizer_set_priors, equalizer, known, columns(known))
    end
    return equalizer
end

process!(equalizer::Equalizer, samples) =
    advance!(equalizer, signal("samples", samples, made_for_rx(equalizer)))::Equalized
