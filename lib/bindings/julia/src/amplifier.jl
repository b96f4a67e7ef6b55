# Memoryless power amplifiers.

"""
The amplifiers of one transmitter, driven `input_backoff_db` below saturation by a modulator. `limiter`, `rapp`
and `saleh` make them; there, r is the input amplitude over the saturation amplitude.

The `arrangement` is `:sum_power` for one load-modulated amplifier, or `:per_antenna` for equal amplifiers that
share the saturation power. With a `peak_reducer` they amplify in the same way, but `gains` and
`output_backoff_db` are those for the reduced waveform.
"""
Amplifier

function driven(constructor, modulator, arrangement, reducer, @nospecialize(numbers...))
    plain = create(Amplifier, constructor, modulator, choice(:arrangement, arrangement), numbers...)
    reducer === nothing && return plain
    return create(Amplifier, C.pskh_amplifier_create_behind, plain, modulator, reducer)
end

"""
    limiter(modulator, arrangement, input_backoff_db; peak_reducer = nothing)

An `Amplifier` with the output amplitude min(r, 1).
"""
limiter(modulator::Modulator, arrangement, input_backoff_db; peak_reducer::Maybe{PeakReducer} = nothing) =
    driven(C.pskh_amplifier_create_limiter, modulator, arrangement, peak_reducer, input_backoff_db)

"""
    rapp(modulator, arrangement, input_backoff_db; smoothness = 3.0, peak_reducer = nothing)

A solid-state `Amplifier`: r / (1 + r^2p)^(1/2p), where p is the smoothness.
"""
rapp(modulator::Modulator, arrangement, input_backoff_db; smoothness = 3.0,
     peak_reducer::Maybe{PeakReducer} = nothing) =
    driven(C.pskh_amplifier_create_rapp, modulator, arrangement, peak_reducer, input_backoff_db, smoothness)

"""
    saleh(modulator, arrangement, input_backoff_db; phase_alpha = 3.476, phase_beta = 7.905,
          peak_reducer = nothing)

A travelling-wave tube as an `Amplifier`: r / (1 + r²), with the phase turned by α·r² / (1 + β·r²).
"""
saleh(modulator::Modulator, arrangement, input_backoff_db; phase_alpha = 3.476, phase_beta = 7.905,
      peak_reducer::Maybe{PeakReducer} = nothing) =
    driven(C.pskh_amplifier_create_saleh, modulator, arrangement, peak_reducer, input_backoff_db, phase_alpha,
           phase_beta)

"An amplifier's largest output power over its mean output power."
output_backoff_db(amplifier::Amplifier) = ask(C.pskh_amplifier_output_backoff_db, amplifier)::Float64

"An amplifier's linear (Bussgang) gain on each antenna. A receiver sees the channel `H * Diagonal(gains)`."
gains(amplifier::Amplifier) =
    filled(Vector{ComplexF32}(undef, modulator_facts(amplifier).antennas), C.pskh_amplifier_gains, amplifier)

"""
    process(amplifier, samples)

Amplifies samples of the modulator's waveform. An amplifier has no stream, so the name has no `!`.
"""
function process(amplifier::Amplifier, samples)
    input = signal("samples", samples, modulator_facts(amplifier).antennas)
    amplified, written = similar(input), Ref{Csize_t}()
    GC.@preserve input amplified with_copy(amplifier) do spare
        in_pieces(columns(input)) do piece
            from, to, count = column(input, first(piece)), column(amplified, first(piece)), length(piece)
            ask(C.pskh_amplifier_process, spare, from, count, to, count, written)
        end
    end
    return amplified
end
