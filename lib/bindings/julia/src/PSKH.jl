"""
Phase shift keying on the hypersphere, through the C library libpskh.

    modulator = PSKH.si(PSKH.catalog(3, 64))
    simulation = PSKH.Simulation(modulator, PSKH.rayleigh(3))
    PSKH.sweep(simulation, [4, 8, 12]; progress = true)

Nothing is exported. Signals are `ComplexF32` matrices with one column for each sample, a channel matrix is
rx × tx, and symbols count from 0. Threads can share any handle, and long calls stop on Ctrl-C. Their
`progress` is `true` for a bar, which a logger for ProgressLogging.jl draws, or a function that hears the share
done and cancels by returning `true`.

An argument that has a default in Python is a keyword, and a choice is a `Symbol` or a string. A channel's `rx`,
the `subsets` of `rsse`, a link's `H` and `n0`, a simulation's `detector` and a run's Eb/N0 and frames may also
be given by position. An array of the wrong size is a `DimensionMismatch`. A bad count, an unknown choice and a
closed handle are each an `ArgumentError`. Files are text in UTF-8, and `from_paths` does not take Sionna's arrays.

Handles and results broadcast as scalars. Constellations are `==` if they have the same points and labels, and
links and simulations if they have the same settings. Other handles are `==` if they were made and set by the
same calls and stand at the same place in a stream, so changing one changes its hash. One that has taken input
can be serialised again after `reset!`.
"""
module PSKH

using Base.CoreLogging: @logmsg, LogLevel
using Libdl: Libdl
using LinearAlgebra: UniformScaling
using Serialization: Serialization, AbstractSerializer

include("core/library.jl")
include("core/bind.jl")

"""
Every function, struct and constant of the C API, under its own name. The functions take handles as they are.

    channel = PSKH.Channel(out -> PSKH.C.pskh_channel_create_rayleigh(out, 2, 3, 1))
    PSKH.check(PSKH.C.pskh_channel_set_doppler(channel, 0.01))

For a pointer, pass a contiguous array of the real, complex or integer type of that size, or a `Ref`. The sizes
of buffers are your responsibility, and C stores a matrix row by row, so pass `permutedims(H)`.

These calls take no locks, and Ctrl-C does not end them. A `ccall` of your own cannot take a handle. A progress
callback that you set here serves only the runs that you start here. A handle that was given a raw pointer or a
C callback cannot be serialised.
"""
module C

using ..PSKH: @bind, @opaque, find_library

libpskh = ""

function __init__()
    global libpskh = find_library()
    return nothing
end

include("generated/types.jl")
include("generated/functions.jl")

end

using .C: DEFAULT # the constants of <pskh/defaults.h>, as in DEFAULT.rolloff

include("core/errors.jl")
include("core/recipe.jl")
include("core/handle.jl")
include("core/memory.jl")
include("core/calls.jl")
include("core/arguments.jl")
include("core/c_arguments.jl")
include("core/recording.jl")
include("core/serialization.jl")
include("core/results.jl")
include("core/show.jl")
include("core/interrupts.jl")
include("core/progress.jl")

include("streams.jl")
include("constellation.jl")
include("design.jl")
include("distances.jl")
include("code.jl")
include("custom_code.jl")
include("modulator.jl")
include("demodulator.jl")
include("peak_reducer.jl")
include("load_modulator.jl")
include("amplifier.jl")
include("channel_models.jl")
include("channel.jl")
include("estimator.jl")
include("equalizer.jl")
include("detector.jl")
include("demapper.jl")
include("synchronizer.jl")
include("link.jl")
include("packet.jl")
include("meters.jl")
include("supply.jl")
include("measurement.jl")
include("information.jl")
include("error_rates.jl")
include("simulation.jl")
include("runs.jl")
include("jobs.jl")
include("public.jl")

"The most antennas at either end of a link."
const MAX_ANTENNAS = C.PSKH_MAX_ANTENNAS

"The most points of a constellation."
const MAX_POINTS = C.PSKH_MAX_POINTS

"The library's version."
version() = VersionNumber(ask_text(C.pskh_version))

"""The kernel set in use: "portable", "avx2", "avx512" or "neon"."""
kernels() = unsafe_string(output(Cstring, C.pskh_kernels))

include("core/precompile.jl")

end
