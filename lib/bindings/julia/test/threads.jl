function on_threads(work, inputs)
    outputs = Vector{Any}(undef, length(inputs))
    Threads.@threads for k in eachindex(inputs)
        outputs[k] = work(inputs[k])
    end
    return outputs
end

Threads.nthreads() == 1 && @warn "Start Julia with --threads=4 to test that threads can share handles."
Threads.nthreads() > 1 && @testset "threads share one handle" begin
    shaper = PSKH.si(code)
    detector = PSKH.default_detector(shaper)
    bursts = [[(seed * k * k + k ÷ 3) % 16 for k in 1:1000] for seed in 1:200]
    waveforms = PSKH.modulate.(shaper, bursts)
    observations = PSKH.demodulate.(shaper, waveforms)
    @test on_threads(symbols -> PSKH.modulate(shaper, symbols), bursts) == waveforms
    @test on_threads(waveform -> PSKH.demodulate(shaper, waveform), waveforms) == observations
    @test on_threads(burst -> PSKH.detect(detector, burst, I), observations) == bursts

    # Calls that move a stream on take turns, so none is lost.
    meter = PSKH.Meter(2)
    on_threads(waveform -> PSKH.paspr_db(PSKH.process!(meter, waveform)), waveforms)
    @test PSKH.samples(meter) == sum(size.(waveforms, 2))
    ldpc = PSKH.nr_ldpc(100, 200)
    blocks = [burst[1:100] .% 2 for burst in bursts]
    @test on_threads(bits -> PSKH.decode(ldpc, 2 .- 4.0 * PSKH.encode(ldpc, bits)), blocks) == blocks

    link, levels = short_link(200), 0:0.25:10
    curve = PSKH.simulate.(link, levels)
    @test on_threads(ebn0_db -> PSKH.simulate(link, ebn0_db), levels) == curve

    path = joinpath(mktempdir(), "counts")
    set!(link, :simulation_set_checkpoint, path)
    @test on_threads(ebn0_db -> PSKH.simulate(link, ebn0_db), levels) == curve
    @test count(startswith("point "), readlines(path)) == length(levels)
end
