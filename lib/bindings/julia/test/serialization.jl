using Distributed

"A link in which every part has been changed by a setter."
function tuned_link()
    modulator = set!(PSKH.si(PSKH.pm(2, 8; seed = 3)), :modulator_set_span, 9)
    correlation = ComplexF32[1 0.5; 0.5 1]
    channel = set!(PSKH.rayleigh(2, 3), :channel_set_correlation, correlation, C_NULL)
    detector = set!(PSKH.iterative(modulator; memory = 2), :detector_set_fixed_neighbors, true)
    link = PSKH.simulation(modulator, channel, detector)
    amplifier = PSKH.Amplifier(out -> C.pskh_amplifier_create_rapp(out, modulator, 0, 2, 3))
    set!(link, :simulation_set_amplifier, amplifier)
    set!(link, :simulation_set_estimator, PSKH.Estimator(out -> C.pskh_estimator_create_ls(out, modulator, 8)))
    set!(link, :simulation_set_seed, 7)
    set!(link, :simulation_set_max_frames, 20)

    # The link has its own copies of all these.
    correlation .= 0
    set!(channel, :channel_set_doppler, 0.1)
    foreach(close, Any[modulator, detector, amplifier])
    return link
end

go_on(::Ptr{Cvoid}, ::Cdouble) = Cint(0)
go_on_address() = @cfunction(go_on, Cint, (Ptr{Cvoid}, Cdouble))

@testset "serialisation" begin
    @testset "every setting arrives" begin
        link = tuned_link()
        twin = sent(link)
        @test twin == link
        @test description(twin) == description(link)
        rates = PSKH.simulate(link, 5)
        @test PSKH.simulate(twin, 5) == rates == sent(rates)
    end

    @testset "points arrive exactly, also when their file has gone" begin
        path = joinpath(mktempdir(), "code.pskh")
        PSKH.save(path, points)
        loaded = PSKH.load(path)
        rm(path)
        @test PSKH.fingerprint(sent(loaded)) == PSKH.fingerprint(points)
    end

    @testset "a channel keeps its noise and its frame" begin
        output(channel) = PSKH.process!(channel, ones(2, 1))
        channel = set!(set!(PSKH.rayleigh(2), :channel_set_frame, 5), :channel_set_n0, 0.1)
        @test output(sent(channel)) == output(channel)
        @test_throws ArgumentError sent(channel)
        @test output(sent(set!(channel, :channel_set_frame, 6))) == output(channel)
        @test output(sent(set!(channel, :channel_reset))) == output(channel)
    end

    @testset "offsets and the package's own options arrive" begin
        channel = PSKH.with_offsets(PSKH.rayleigh(2); carrier = 0.01, dc = 2im)
        @test sent(channel) == channel != PSKH.with_offsets(PSKH.rayleigh(2); carrier = 0.02, dc = 2im)
        @test PSKH.offsets(sent(channel)) ==
              (delay = 0, carrier = 0.01, phase = 0, clock_ppm = 0, phase_noise = 0, dc = 2im)
        receiver = PSKH.Receiver(PSKH.rrc(code); keep_failed = true)
        @test sent(receiver) == receiver != PSKH.Receiver(PSKH.rrc(code))
    end

    @testset "what outlasts a flush counts as a stream in progress" begin
        channel, sender = PSKH.rayleigh(2), PSKH.Sender(PSKH.rrc(code))
        PSKH.process!(channel, ones(2, 5); flush = true)
        PSKH.flush!(PSKH.set_message!(sender, 7))
        @test_throws ArgumentError sent(channel)
        @test_throws ArgumentError sent(sender)
        @test PSKH.flush!(sent(PSKH.set_message!(PSKH.reset!(sender), 8))) == PSKH.flush!(sender)
    end

    @testset "what cannot arrive whole is refused" begin
        link = set!(short_link(), :simulation_set_progress, go_on_address(), C_NULL)
        @test_throws ArgumentError sent(link)
        @test sent(set!(link, :simulation_set_progress, C_NULL, C_NULL)) == link
        close(link)
        @test_throws ArgumentError sent(link)

        # This call leaves its last matrix set.
        detector = PSKH.default_detector(PSKH.rrc(code))
        decided, written = zeros(UInt32, 1), Ref{Csize_t}()
        observation, H = ones(ComplexF32, 2), ones(ComplexF32, 4)
        set!(detector, :detector_process_varying, observation, 1, H, 2, decided, 1, written)
        @test_throws ArgumentError sent(set!(detector, :detector_reset))
    end
end

shared_link = tuned_link()
worker = addprocs(1; exeflags = ["--project=$(Base.active_project())", "--compile=min", "--threads=1"])
@everywhere using PSKH

@testset "pmap gives the counts of one process" begin
    curve() = pmap(ebn0_db -> PSKH.simulate(shared_link, ebn0_db), 0:2:4)
    @test curve() == PSKH.simulate.(shared_link, 0:2:4)
    # The worker now has the global variable, and must hear of its change.
    set!(shared_link, :simulation_set_seed, 8)
    @test curve() == PSKH.simulate.(shared_link, 0:2:4)

    @test PSKH.sweep(shared_link, [0, 3]; executor = pmap) == run.(shared_link, [0, 3])
    twice = PSKH.custom(8, 16, bits -> [bits; bits], llrs -> llrs[1:8] + llrs[9:16] .< 0; name = "twice")
    coded = PSKH.Simulation(PSKH.rrc(code), PSKH.awgn(2); code = twice, frames = 20)
    @test PSKH.sweep(coded, 0; executor = pmap) == [run(coded, 0)]
end

rmprocs(worker)
