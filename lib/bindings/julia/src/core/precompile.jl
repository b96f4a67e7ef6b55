# Julia keeps the machine code of what runs while a package is precompiled, so the usual first calls run here.

function exercise()
    points, channel, code = catalog(2, 16), rayleigh(2), nr_ldpc(20, 40)
    modulator = si(points)
    detector = default_detector(modulator)
    set_n0!(channel, ebn0_to_n0(channel, points, 10))
    waveform = modulate(modulator, bits_to_symbols(points, zeros(Bool, 4, 8)))
    modulate(rrc(points; rolloff = 0.25), collect(0:7))
    observations = demodulate(modulator, process!(channel, waveform))
    demodulate(Demodulator(modulator), waveform)
    symbols_to_bits(points, detect(detector, observations, matrix(channel)))
    llrs(detector, observations, matrix(channel), n0(channel))
    decode(code, 1 .- 2.0 .* encode(code, zeros(Int, 20)))

    link = Link(modulator; code)
    receive(link, transmit(link, zeros(Bool, 20)), ComplexF64[1 0; 0 1], 0.1)
    for simulation in (Simulation(modulator, channel), Simulation(modulator, channel; frames = 1),
                       Simulation(modulator, channel; code, frames = 1), Simulation(link, channel; precision = 0.3))
        rates = [run(simulation, -10), run(simulation, -10.0)]
        sprint(show, MIME"text/plain"(), [rates; sweep(simulation, [-10]); sweep(simulation, -10:2:-10)])
        sprint(println, rates[1])
    end
    return nothing
end

# Without the library, the package still precompiles, and says what it lacks when it is loaded.
if ccall(:jl_generating_output, Cint, ()) == 1
    try
        C.__init__()
        exercise()
    catch failure
        @debug "PSKH is precompiled without its usual calls" failure
    end
    GC.gc() # no handle of this process may be left in the count
end
