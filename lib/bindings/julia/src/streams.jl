# What all stages share that take a burst in chunks, and whose output lags behind their input. Each kind has a
# method of `room`, which allocates so many columns of each of its outputs.

const Stream =
    Union{Modulator, SymbolModel, PeakReducer, Channel, Demodulator, Equalizer, Detector, Demapper, Sender}

"""
    process!(stage, input)

Takes the next chunk of a stream, and gives the output that is ready. A burst is the same however it is cut,
and `flush!` ends it. If Ctrl-C ends the call after it has taken some of the input, the burst is dropped.
"""
function process! end

"""
    flush!(stage)

Ends the burst, gives the rest of its output, and makes ready for the next.
"""
flush!(stage::Stream) = advance!(stage, UInt8[]; flush = true)

"""
    reset!(stage)

Goes back to the start of the stream, and drops what the stage has taken in. Its settings stay. A channel goes
back to frame 0.
"""
function reset!(stage::Union{Stream, LoadModulator, Amplifier, Synchronizer, Receiver, Meter, Spectrum})
    call(c_function(stage, :reset), stage)
    return stage
end

"""
    output_size(stage, count)

The columns that `process!` of `count` columns and then `flush!` would give together.
"""
output_size(stage::Stream, count) = ask_count(c_function(stage, :output_size), stage, count)

"""
    delay(stage)

How far a stage lags. With symbols, samples and observations all counted from 0:

- for a modulator, the pulse of symbol k peaks at sample delay + k·samples_per_symbol;
- for a demodulator or a symbol model, symbol k is strongest in observation delay + k;
- a detector or a demapper has given its output for symbol k once it has had observation delay + k;
- a peak reducer holds back at most so many samples, but does not shift the waveform.
"""
delay(stage::Union{Modulator, SymbolModel, PeakReducer, Demodulator, Detector, Demapper}) =
    ask_count(c_function(stage, :delay), stage)

columns(array::Array) = size(array, ndims(array))

"The address of an entry along the last axis. The caller must preserve the array."
column(array::Array, number::Int) = pointer(array, (number - 1) * stride(array, ndims(array)) + 1)

function first_columns(array::Array, count::Int)
    count == columns(array) && return array
    return reshape(array[1:(count * stride(array, ndims(array)))], Base.front(size(array))..., count)
end

"Makes a stage's result from the arrays of its `room`."
result_of(::Stream, outputs...) = only(outputs)

"Drops a burst whose output so far is lost."
abandon!(stage::Stream) = reset!(stage)

"""
Sends the columns of `input` through the C function `verb`, and gives the output. `extras(piece)` has the
arguments that this function takes between input and output.
"""
function advance!(@nospecialize(stage::Stream), @nospecialize(input::Array); flush::Bool = false,
                  verb::Symbol = :process, @nospecialize(extras = _ -> ()))
    return holding(stage) do
        capacity = output_size(stage, columns(input))
        outputs, done, written = room(stage, capacity), Ref(0), Ref{Csize_t}(0)
        function append(c_call, @nospecialize(given...))
            written[] = 0
            rest = Any[column(array, done[] + 1) for array in outputs]
            status = ask(c_call, stage, given..., rest..., capacity - done[], written)
            done[] += written[]
            return status
        end
        process, place = c_function(stage, verb), stage.place
        GC.@preserve input outputs try
            in_pieces(columns(input)) do piece
                append(process, column(input, first(piece)), length(piece), extras(piece)...)
            end
            flush && check(append(c_function(stage, :flush)))
        catch
            stage.place === place || abandon!(stage)
            rethrow()
        end
        return result_of(stage, Any[first_columns(array, done[]) for array in outputs]...)
    end
end

"Runs a stage that gives one sample for each that it takes."
function sample_by_sample(@nospecialize(stage::Handle), samples)
    input = signal("samples", samples, antennas(stage))
    result, written = similar(input), Ref{Csize_t}()
    GC.@preserve input result holding(stage) do
        in_pieces(columns(input)) do piece
            from, to, count = column(input, first(piece)), column(result, first(piece)), length(piece)
            ask(c_function(stage, :process), stage, from, count, to, count, written)
        end
    end
    return result
end

"Gives `work` a copy of the stage at the start of a burst."
with_fresh(@nospecialize(work), @nospecialize(stage::Handle)) = with_copy(spare -> work(reset!(spare)), stage)

"Processes one whole burst, apart from the stage's own stream."
whole_burst(@nospecialize(stage::Stream), @nospecialize(input::Array)) =
    with_fresh(spare -> advance!(spare, input; flush = true), stage)
