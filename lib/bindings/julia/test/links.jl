# What the tests share.
using PSKH: C, check

const code = PSKH.catalog(2, 16)

"Changes a handle by the C function of that name, as in `set!(link, :simulation_set_seed, 5)`."
set!(handle, setter, values...) = (check(getfield(C, Symbol(:pskh_, setter))(handle, values...)); handle)

function short_link(frames = 50)
    link = PSKH.simulation(PSKH.rrc(code), PSKH.rayleigh(2))
    set!(link, :simulation_set_precision, 0)
    return set!(link, :simulation_set_max_frames, frames)
end

endless_link() = short_link(10^15)

description(link) = GC.@preserve link unsafe_string(C.pskh_simulation_description(link))

"Starts or goes on with a burst, and gives its samples so far."
function process!(modulator, symbols)
    samples = zeros(ComplexF32, 2, 8 * length(symbols))
    check(C.pskh_modulator_process(modulator, symbols, length(symbols), samples, size(samples, 2), Ref{Csize_t}()))
    return samples
end
