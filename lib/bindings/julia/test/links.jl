# What the tests share.
using Base.CoreLogging: LogLevel
using LinearAlgebra: I, Diagonal, svdvals
using PSKH: C, check, description
using Serialization

const code = PSKH.catalog(2, 16)

"Changes a handle by the C function of that name, as in `set!(link, :simulation_set_seed, 5)`."
set!(handle, setter, values...) = (check(getfield(C, Symbol(:pskh_, setter))(handle, values...)); handle)

short_link(frames = 50) = PSKH.Simulation(PSKH.rrc(code), PSKH.rayleigh(2); frames)

endless_link() = short_link(10^15)

"Numbers from 0 to `stop` − 1 that look random, and are the same in every release of Julia."
scrambled(count, stop = 16) = [Int(mod(k * k * 2654435761 ÷ 65537, stop)) for k in 1:count]

function sent(value)
    buffer = IOBuffer()
    serialize(buffer, value)
    return deserialize(seekstart(buffer))
end

"What a call throws, as the user reads it."
function complaint(work)
    try
        work()
    catch thrown
        return sprint(showerror, thrown)
    end
    return "nothing was thrown"
end
