"""
Phase shift keying on the hypersphere, through the C library libpskh.

Nothing is exported. Signals are `ComplexF32` matrices with one column for each sample, a channel matrix is
rx × tx, and symbols count from 0. `PSKH.C` has every function of the C API under its own name.
"""
module PSKH

using LinearAlgebra: UniformScaling
using Serialization: Serialization, AbstractSerializer

include("bind.jl")

"The C API as it stands. The environment variable `PSKH_LIBRARY` may name the library's file."
module C

using ..PSKH: @bind

libpskh = "libpskh.so.1"

function __init__()
    global libpskh = get(ENV, "PSKH_LIBRARY", "libpskh.so.1")
    return nothing
end

include("generated/types.jl")
include("generated/functions.jl")

end

include("errors.jl")
include("recipe.jl")
include("handle.jl")
include("generated/handles.jl")
include("generated/results.jl")
include("memory.jl")
include("arguments.jl")
include("recording.jl")
include("serialization.jl")
include("results.jl")
include("show.jl")
include("interrupts.jl")

include("constellation.jl")
include("link.jl")
include("signals.jl")
include("simulation.jl")

"The library's version."
version() = VersionNumber(unsafe_string(C.pskh_version()))

end
