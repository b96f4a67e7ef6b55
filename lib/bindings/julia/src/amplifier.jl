# Power amplifiers: models, and those from measurements.

"""
The amplifiers of one transmitter, driven `input_backoff_db` below saturation by one signal. `limiter`, `rapp`,
`saleh`, `from_table` and `from_measurement` make them; there, r is the input amplitude over the saturation amplitude.

That signal is the waveform of the `modulator`, behind a `peak_reducer` if you give one. For a waveform of your
own, at any scale, pass a typical stretch of its samples in place of the modulator. `gains` and
`output_backoff_db` are those of that signal.

The `arrangement` is `:sum_power` for one load-modulated amplifier, or `:per_antenna` for equal amplifiers that
share the saturation power. Ideal `predistortion` leaves of any amplifier a soft limiter at its largest output.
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
    input = own_samples(samples, reducer)
    return create(Amplifier, C.pskh_amplifier_create_from_samples, input, columns(input), size(input, 1),
                  choice(:arrangement, arrangement), backoff_db, choice(:curve, curve), Float64[shape...])
end

function like(original::Amplifier, source::Drive, arrangement, backoff_db, reducer, predistortion::Bool)
    drive = (choice(:arrangement, arrangement), backoff_db, predistortion)
    source isa Modulator &&
        return create(Amplifier, C.pskh_amplifier_create_like, original, source, something(reducer, C_NULL), drive...)
    input = own_samples(source, reducer)
    return create(Amplifier, C.pskh_amplifier_create_like_from_samples, original, input, columns(input),
                  size(input, 1), drive...)
end

function modelled(curve::Symbol, source, arrangement, reducer, predistortion::Bool, backoff_db, @nospecialize(shape...))
    predistortion || return driven(curve, source, arrangement, reducer, backoff_db, shape...)
    plain = driven(curve, [1], arrangement, nothing, backoff_db, shape...)
    return like(plain, source, arrangement, backoff_db, reducer, true)
end

"""
    limiter(modulator, arrangement, input_backoff_db; peak_reducer = nothing, predistortion = false)

An `Amplifier` with the output amplitude min(r, 1).
"""
limiter(modulator::Drive, arrangement, input_backoff_db; peak_reducer::Maybe{PeakReducer} = nothing,
        predistortion = false) =
    modelled(:limiter, modulator, arrangement, peak_reducer, predistortion, input_backoff_db)

"""
    rapp(modulator, arrangement, input_backoff_db; smoothness = 3.0, peak_reducer = nothing, predistortion = false)

A solid-state `Amplifier`: r / (1 + r^(2p))^(1/(2p)), where p is the smoothness.
"""
rapp(modulator::Drive, arrangement, input_backoff_db; smoothness = DEFAULT.smoothness,
     peak_reducer::Maybe{PeakReducer} = nothing, predistortion = false) =
    modelled(:rapp, modulator, arrangement, peak_reducer, predistortion, input_backoff_db, smoothness)

"""
    saleh(modulator, arrangement, input_backoff_db; phase_alpha = 3.476, phase_beta = 7.905,
          peak_reducer = nothing, predistortion = false)

A travelling-wave tube as an `Amplifier`: r / (1 + r²), with the phase turned by α·r² / (1 + β·r²).
"""
saleh(modulator::Drive, arrangement, input_backoff_db; phase_alpha = DEFAULT.phase_alpha,
      phase_beta = DEFAULT.phase_beta, peak_reducer::Maybe{PeakReducer} = nothing, predistortion = false) =
    modelled(:saleh, modulator, arrangement, peak_reducer, predistortion, input_backoff_db, phase_alpha, phase_beta)

"""
    from_table(table, modulator, arrangement, input_backoff_db; peak_reducer = nothing, predistortion = false)

An `Amplifier` from a matrix, whose rows have the input level in dB, the gain in dB and the phase in degrees; or from
a file for `load_table`. It saturates at its largest output, and refuses a signal beyond its last row.
"""
function from_table(table, modulator::Drive, arrangement, input_backoff_db; peak_reducer::Maybe{PeakReducer} = nothing,
                    predistortion = false)
    rows = c_rows("table", table isa AbstractString ? load_table(table, :gain) : table, 3)
    measured = create(Amplifier, C.pskh_amplifier_create_from_table, rows, columns(rows))
    return like(measured, modulator, arrangement, input_backoff_db, peak_reducer, predistortion)
end

"""
    from_measurement(inputs, outputs; modulator = nothing, arrangement = :sum_power, input_backoff_db = nothing,
                     order = 7, memory = 8, peak_reducer = nothing, predistortion = false)

Fits an `Amplifier` Σ c[m, k]·x[n − m]·|x[n − m]|^k, for m ≤ memory and k < order, to a recording. The `outputs` may
differ in time, gain and phase. By default the signal is the `inputs`, and the backoff is that of the recording. The
memory holds for its sample rate. A signal beyond its peak is refused.
"""
function from_measurement(inputs, outputs; modulator = nothing, arrangement = DEFAULT.arrangement,
                          input_backoff_db = nothing, order = DEFAULT.polynomial_order,
                          memory = DEFAULT.polynomial_memory, peak_reducer = nothing, predistortion = false)
    x, y = signal("inputs", inputs, 1), signal("outputs", outputs, 1)
    choice(:arrangement, arrangement) # one antenna has both
    fitted = create(Amplifier, C.pskh_amplifier_create_from_measurement, x, columns(x), y, columns(y), order, memory)
    all(isnothing, (modulator, input_backoff_db, peak_reducer)) && !predistortion && return fitted
    backoff_db = something(input_backoff_db, PSKH.input_backoff_db(fitted))
    return like(fitted, something(modulator, x), arrangement, backoff_db, peak_reducer, predistortion)
end

"""
    load_table(path, kind)

Reads a table of text. A header tells which column is which, and their units. The `kind` `:gain` gives the matrix for
`from_table`, `:efficiency` that for a `Supply`, and `:complex` a vector: a recording, or the values of a `LoadModulator`.
"""
function load_table(path::AbstractString, kind)
    number = choice(:table, kind)
    values = Vector{Float64}(undef, output(Csize_t, C.pskh_table_load, String(path), number, C_NULL, 0))
    resize!(values, output(Csize_t, C.pskh_table_load, String(path), number, values, length(values)))
    number == C.PSKH_TABLE_COMPLEX && return collect(reinterpret(ComplexF64, values))
    return permutedims(reshape(values, number == C.PSKH_TABLE_GAIN ? 3 : 2, :))
end

@getter memory(Amplifier)::Int "The earlier samples that have a part in each output of an amplifier."
@getter input_backoff_db(Amplifier)::Float64 "The saturation power of an amplifier's input, over its mean power."
@getter output_backoff_db(Amplifier)::Float64 "An amplifier's largest output power over its mean output power."

"The error (NMSE) of an amplifier's fit, on samples that it has not seen."
fit_error_db(amplifier::Amplifier) = output(Cdouble, C.pskh_amplifier_fit_error_db, amplifier)

"The samples by which the output of an amplifier's recording came late."
fit_delay(amplifier::Amplifier) = output(Cdouble, C.pskh_amplifier_fit_delay, amplifier)

"A stage's linear (Bussgang) gain on each antenna. A receiver sees the channel `H * Diagonal(gains)`."
gains(stage::Union{Amplifier, LoadModulator}) =
    filled(Vector{ComplexF32}(undef, antennas(stage)), c_function(stage, :gains), stage)

"""
    process(amplifier, samples)

Amplifies the next samples of the signal that it was made for. Only an amplifier with a `memory` changes, and
`reset!` clears that.
"""
function process(amplifier::Amplifier, samples)
    memory(amplifier) == 0 && return with_copy(spare -> sample_by_sample(spare, samples), amplifier)
    amplified = sample_by_sample(amplifier, samples)
    advances(amplifier)
    return amplified
end
