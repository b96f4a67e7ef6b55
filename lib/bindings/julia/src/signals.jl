# Whole bursts. Each runs on a handle of its own, so threads can share the user's. The C library counts a buffer in
# samples and takes their width on trust, so widths are checked here.

"The antennas of a modulator, and the vectors in each of its observations."
shape(modulator::Modulator) = (antennas = Int(C.pskh_modulator_antennas(modulator)),
                               vectors = Int(C.pskh_modulator_vectors_per_observation(modulator)))

"The shape of the modulator that a detector was made for, or `nothing` if that was a raw pointer."
function shape(detector::Detector)
    modulator = argument(detector.recipe.constructor, :modulator)
    return modulator isa Recipe ? modulator.facts : nothing
end

"Sends the columns of `input` through a stream's `process` and `flush`, and gives the columns that they write."
function run_burst(stream, process, flush, input::Matrix, output::Matrix)
    column(matrix, number) = pointer(matrix, (number - 1) * size(matrix, 1) + 1)
    filled, written, warned = Ref(0), Ref{Csize_t}(0), Ref(false)
    function append(call, given...)
        status = call(stream, given..., column(output, filled[] + 1), size(output, 2) - filled[], written)
        if status != C.PSKH_ERROR_NOT_FINITE || !warned[]
            check(status)
            warned[] |= status == C.PSKH_ERROR_NOT_FINITE
        end
        filled[] += written[]
    end
    GC.@preserve input output begin
        in_pieces(piece -> append(process, column(input, first(piece)), length(piece)), size(input, 2))
        append(flush)
    end
    return filled[] == size(output, 2) ? output : output[:, 1:filled[]]
end

"The waveform of a burst of symbols, antennas × samples."
function modulate(modulator::Modulator, symbols::AbstractVector{<:Integer})
    input = reshape(convert(Vector{UInt32}, symbols), 1, :)
    return with_copy(modulator) do stream
        check(C.pskh_modulator_reset(stream))
        samples = Int(C.pskh_modulator_output_size(stream, length(input)))
        output = Matrix{ComplexF32}(undef, shape(modulator).antennas, samples)
        run_burst(stream, C.pskh_modulator_process, C.pskh_modulator_flush, input, output)
    end
end

"The waveform of a burst, antennas × samples, with its peaks reduced."
function Base.reduce(reducer::PeakReducer, samples::AbstractMatrix)
    antennas = Int(C.pskh_peak_reducer_antennas(reducer))
    size(samples, 1) == antennas ||
        throw(DimensionMismatch("the samples have $(size(samples, 1)) rows; they need $antennas"))
    input = convert(Matrix{ComplexF32}, samples)
    return with_copy(reducer) do stream
        check(C.pskh_peak_reducer_reset(stream))
        run_burst(stream, C.pskh_peak_reducer_process, C.pskh_peak_reducer_flush, input, similar(input))
    end
end

"The observations of a received burst of rx × samples, one in each column."
function demodulate(modulator::Modulator, received::AbstractMatrix)
    input = convert(Matrix{ComplexF32}, received)
    rx, samples = size(input)
    return with_temporary(out -> C.pskh_demodulator_create(out, modulator, rx), Demodulator) do stream
        observations = Int(C.pskh_demodulator_output_size(stream, samples))
        output = Matrix{ComplexF32}(undef, rx * shape(modulator).vectors, observations)
        run_burst(stream, C.pskh_demodulator_process, C.pskh_demodulator_flush, input, output)
    end
end

const ChannelMatrix = Union{AbstractMatrix, UniformScaling}

"""
    detect(detector, observations, H)
    detect(modulator, observations, H; method = default_detector)

The symbols of a burst, from its observations and the channel matrix `H`, which is rx × tx or a multiple of `I`.

The second form first makes a detector with `method(modulator)`, as `PSKH.iterative` does. In a loop, the first form
saves that work.
"""
function detect(detector::Detector, observations::AbstractMatrix, H::ChannelMatrix)
    made_for = shape(detector)
    made_for === nothing &&
        throw(ArgumentError("the detector was made from a raw pointer; make it from a PSKH.Modulator"))
    return detect_burst(detector, made_for, observations, H)
end

function detect(modulator::Modulator, observations::AbstractMatrix, H::ChannelMatrix; method = default_detector)
    detector = method(modulator)
    try
        shape(detector) in (nothing, shape(modulator)) ||
            throw(DimensionMismatch("the detector was made for a modulator of another shape"))
        return detect_burst(detector, shape(modulator), observations, H)
    finally
        # Any other method may have lent a detector that its owner still needs.
        method in (default_detector, ddfse, iterative) && close(detector)
    end
end

function detect_burst(detector, made_for, observations, H)
    antennas, vectors = made_for
    matrix = H isa UniformScaling ? Matrix(H, antennas, antennas) : H
    rx, tx = size(matrix)
    tx == antennas || throw(DimensionMismatch("H has $tx columns; it needs $antennas"))
    rows, count = size(observations)
    rows == rx * vectors || throw(DimensionMismatch("the observations have $rows rows; they need $(rx * vectors)"))

    input = convert(Matrix{ComplexF32}, observations)
    return with_copy(detector) do stream
        check(C.pskh_detector_reset(stream))
        check(C.pskh_detector_set_channel(stream, Matrix{ComplexF32}(transpose(matrix)), rx))
        output = Matrix{UInt32}(undef, 1, Int(C.pskh_detector_output_size(stream, count)))
        vec(run_burst(stream, C.pskh_detector_process, C.pskh_detector_flush, input, output))
    end
end
