# Whole bursts. The C library counts a buffer in samples and takes their width on trust, so widths are checked
# here.

# Calls `process` and then `finish` with (address, capacity, written), and gives the columns that they wrote.
function run_burst(process, finish, ::Type{T}, height, columns) where {T}
    output = Matrix{T}(undef, Int(height), Int(columns))
    early, late = Ref{Csize_t}(0), Ref{Csize_t}(0)
    GC.@preserve output begin
        check(process(pointer(output), columns, early))
        check(finish(pointer(output) + Int(early[]) * Int(height) * sizeof(T), columns - early[], late))
    end
    return output[:, 1:Int(early[] + late[])]
end

"The waveform of a burst of symbols, antennas × samples."
function modulate(modulator::Modulator, symbols::AbstractVector{<:Integer})
    input = Vector{UInt32}(symbols)
    check(C.pskh_modulator_reset(modulator))
    process(to, room, written) = C.pskh_modulator_process(modulator, input, length(input), to, room, written)
    finish(to, room, written) = C.pskh_modulator_flush(modulator, to, room, written)
    samples = C.pskh_modulator_output_size(modulator, length(input))
    return run_burst(process, finish, ComplexF32, C.pskh_modulator_antennas(modulator), samples)
end

"The observations of a received burst of rx × samples, one in each column."
function demodulate(modulator::Modulator, received::AbstractMatrix)
    input = Matrix{ComplexF32}(received)
    rx, count = size(input)
    front = Demodulator(out -> C.pskh_demodulator_create(out, modulator, rx))
    process(to, room, written) = C.pskh_demodulator_process(front, input, count, to, room, written)
    finish(to, room, written) = C.pskh_demodulator_flush(front, to, room, written)
    height = rx * C.pskh_modulator_vectors_per_observation(modulator)
    return run_burst(process, finish, ComplexF32, height, C.pskh_demodulator_output_size(front, count))
end

"""
The symbols of a burst, from its observations and the channel matrix `H`, rx × tx.

`method` makes the detector from the modulator, as `PSKH.iterative` does.
"""
function detect(modulator::Modulator, observations::AbstractMatrix, H::AbstractMatrix; method = default_detector)
    rx, tx = size(H)
    antennas = C.pskh_modulator_antennas(modulator)
    tx == antennas || throw(DimensionMismatch("H has $tx columns; it needs $antennas"))
    height = rx * C.pskh_modulator_vectors_per_observation(modulator)
    rows, count = size(observations)
    rows == height || throw(DimensionMismatch("the observations have $rows rows; they need $height"))

    input = Matrix{ComplexF32}(observations)
    detector = method(modulator)
    check(C.pskh_detector_set_channel(detector, Matrix{ComplexF32}(transpose(H)), rx))
    process(to, room, written) = C.pskh_detector_process(detector, input, count, to, room, written)
    finish(to, room, written) = C.pskh_detector_flush(detector, to, room, written)
    return vec(run_burst(process, finish, UInt32, 1, C.pskh_detector_output_size(detector, count)))
end
