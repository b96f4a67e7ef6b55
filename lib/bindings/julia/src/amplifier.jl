# Memoryless power amplifiers.

"""
The amplifiers of one transmitter, driven `input_backoff_db` below saturation by one signal. `limiter`, `rapp`
and `saleh` make them; there, r is the input amplitude over the saturation amplitude.

That signal is the waveform of the `modulator`, behind a `peak_reducer` if you give one. For a waveform of your
own, at any scale, pass a typical stretch of its samples in place of the modulator. `gains` and
`output_backoff_db` are those of that signal.

The `arrangement` is `:sum_power` for one load-modulated amplifier, or `:per_antenna` for equal amplifiers that
share the saturation power.
"""
Amplifier

const Drive = Union{Modulator, AbstractArray}

function driven(curve::Symbol, modulator::Modulator, arrangement, reducer, backoff_db, @nospecialize(shape...))
    constructor = getfield(C, Symbol(:pskh_amplifier_create_, curve))
    plain = create(Amplifier, constructor, modulator, choice(:arrangement, arrangement), backoff_db, shape...)
    reducer === nothing && return plain
    return create(Amplifier, C.pskh_amplifier_create_behind, plain, modulator, reducer)
end

function driven(curve::Symbol, samples::AbstractArray, arrangement, reducer, backoff_db, @nospecialize(shape...))
    reducer === nothing || throw(ArgumentError("peak_reducer needs a modulator; pass the reduced samples instead"))
    input = signal("samples", samples)
    return create(Amplifier, C.pskh_amplifier_create_from_samples, input, columns(input), size(input, 1),
                  choice(:arrangement, arrangement), backoff_db, choice(:curve, curve), Float64[shape...])
end

"""
    limiter(modulator, arrangement, input_backoff_db; peak_reducer = nothing)

An `Amplifier` with the output amplitude min(r, 1).
"""
limiter(modulator::Drive, arrangement, input_backoff_db; peak_reducer::Maybe{PeakReducer} = nothing) =
    driven(:limiter, modulator, arrangement, peak_reducer, input_backoff_db)

"""
    rapp(modulator, arrangement, input_backoff_db; smoothness = 3.0, peak_reducer = nothing)

A solid-state `Amplifier`: r / (1 + r^2p)^(1/2p), where p is the smoothness.
"""
rapp(modulator::Drive, arrangement, input_backoff_db; smoothness = DEFAULT.smoothness,
     peak_reducer::Maybe{PeakReducer} = nothing) =
    driven(:rapp, modulator, arrangement, peak_reducer, input_backoff_db, smoothness)

"""
    saleh(modulator, arrangement, input_backoff_db; phase_alpha = 3.476, phase_beta = 7.905,
          peak_reducer = nothing)

A travelling-wave tube as an `Amplifier`: r / (1 + r²), with the phase turned by α·r² / (1 + β·r²).
"""
saleh(modulator::Drive, arrangement, input_backoff_db; phase_alpha = DEFAULT.phase_alpha,
      phase_beta = DEFAULT.phase_beta, peak_reducer::Maybe{PeakReducer} = nothing) =
    driven(:saleh, modulator, arrangement, peak_reducer, input_backoff_db, phase_alpha, phase_beta)

@getter output_backoff_db(Amplifier)::Float64 "An amplifier's largest output power over its mean output power."

"An amplifier's linear (Bussgang) gain on each antenna. A receiver sees the channel `H * Diagonal(gains)`."
gains(amplifier::Amplifier) =
    filled(Vector{ComplexF32}(undef, antennas(amplifier)), C.pskh_amplifier_gains, amplifier)

"""
    process(amplifier, samples)

Amplifies samples of the signal that it was made for. An amplifier has no stream, so the name has no `!`.
"""
function process(amplifier::Amplifier, samples)
    input = signal("samples", samples, antennas(amplifier))
    amplified, written = similar(input), Ref{Csize_t}()
    GC.@preserve input amplified with_copy(amplifier) do spare
        in_pieces(columns(input)) do piece
            from, to, count = column(input, first(piece)), column(amplified, first(piece)), length(piece)
            ask(C.pskh_amplifier_process, spare, from, count, to, count, written)
        end
    end
    return amplified
end
