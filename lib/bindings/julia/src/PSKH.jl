"""
Phase shift keying on the hypersphere, through the C library libpskh.

    modulator = PSKH.si(PSKH.catalog(3, 64))
    simulation = PSKH.Simulation(modulator, PSKH.rayleigh(3))
    PSKH.sweep(simulation, [4, 8, 12]; progress = true)

Nothing is exported. Signals are `ComplexF32` matrices with one column for each sample, a channel matrix is
rx × tx, and symbols count from 0. Threads can share any handle, and long calls stop on Ctrl-C. Their
`progress` is `true` for a bar, which a logger for ProgressLogging.jl draws, or a function that hears the share
done and cancels by returning `true`.
"""
module PSKH

using Base.CoreLogging: @logmsg, LogLevel
using Libdl: Libdl
using LinearAlgebra: UniformScaling
using Serialization: Serialization, AbstractSerializer

include("core/library.jl")
include("core/bind.jl")

"Every function, struct and constant of the C API, under its own name."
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
