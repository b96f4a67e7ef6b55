@testset "simulations" begin
    bpsk = PSKH.rrc(PSKH.Constellation([1, -1]))

    @testset "BPSK has the rates of the textbook" begin
        link = PSKH.Simulation(bpsk, PSKH.rayleigh(1); importance_sampling = true, frame_length = 10, seed = 3)
        rates = run(link, 20)
        @test rates.ser ≈ (1 - sqrt(100 / 101)) / 2 rtol = 0.2
        @test rates.symbols === 10 * rates.frames && rates.seed == 3 && rates.description == description(link)
        on_waveform = PSKH.Simulation(bpsk, PSKH.awgn(1); waveform = true, threads = 1)
        point = PSKH.required_ebn0(on_waveform; ser = 0.01)
        @test point.ser == 0.01 && isapprox(point.ebn0_db, 4.32; atol = 0.25)
    end

    @testset "each stage joins the link" begin
        shaper = PSKH.rrc(code; samples_per_symbol = 4)
        for (name, stage) in (:amplifier => PSKH.rapp(shaper, :sum_power, 3), :estimator => PSKH.ls(shaper, 8),
                              :synchronizer => PSKH.Synchronizer(shaper, 100))
            link = PSKH.Simulation(shaper, PSKH.awgn(2); frames = 5, name => stage)
            @test description(link)[string(name)] != "none" && run(link, 20).symbol_errors == 0
        end
    end

    @testset "parts merge into the whole, in any order, and none counts twice" begin
        link = short_link(80)
        parts = PSKH.run_frames.(link, 3, 0:79, 1)
        even = merge(parts[1:2:end]...)
        @test even.ranges == [(frame, frame + 1) for frame in 0:2:78]
        @test merge(even, parts[end:-2:1]...) == run(link, 3)
        @test occursin("frame 78", complaint(() -> merge(even, parts[79])))
        @test PSKH.as_dict(even)["frames"] === 40 && !haskey(PSKH.as_dict(even), "bler")
    end

    @testset "an executor gives the counts of one run, and fills the checkpoint" begin
        checkpoint = joinpath(mktempdir(), "counts")
        link = PSKH.Simulation(PSKH.rrc(code), PSKH.rayleigh(2); checkpoint)
        curve = run.(PSKH.Simulation(PSKH.rrc(code), PSKH.rayleigh(2)), [8, 2, 8])
        @test_throws PSKH.Error PSKH.sweep(link, [8, 2]; executor = map, progress = done -> done > 0.5)
        @test 0 < PSKH.resume(link, 8).frames < curve[1].frames
        @test PSKH.sweep(link, [8, 2, 8]; executor = map) == curve == PSKH.resume.(link, [8, 2, 8])
        @test PSKH.next_frames(link, curve[1]) == (0, 1)
        part = PSKH.run_frames(link, 5, 0, 9)
        PSKH.save(link, part)
        @test PSKH.resume(link, 5) == part
    end

    @testset "progress is heard, shown and obeyed" begin
        heard = Float64[]
        PSKH.sweep(short_link(), [0, 1]; progress = done -> push!(heard, done))
        @test issorted(heard) && heard[1] == 0 && 0.5 <= heard[end] <= 1
        @test occursin("cancel", complaint(() -> run(endless_link(), 0; progress = _ -> true)))
        @test_throws DomainError run(endless_link(), 0; progress = _ -> sqrt(-1))
        records, _ = Test.collect_test_logs(() -> run(short_link(), 4; progress = true); min_level = LogLevel(-1))
        @test length(unique((record.level, record.message, record.id) for record in records)) == 1
        @test records[1].message == "4 dB"
        @test (records[1].kwargs[:progress], records[end].kwargs[:progress]) == (0, "done")
    end

    @testset "mistakes are exceptions" begin
        @test_throws ArgumentError PSKH.Simulation(bpsk, PSKH.awgn(1); frames = 5, precision = 0.1)
        @test_throws ArgumentError PSKH.Simulation(bpsk, PSKH.awgn(1); frames = 0)
        @test_throws PSKH.Error PSKH.Simulation(bpsk, PSKH.awgn(2))
        @test_throws PSKH.Error PSKH.sweep(endless_link(), [0, NaN])
        @test_throws ArgumentError PSKH.sweep(short_link(), [0]; executor = 4)
        @test_throws ArgumentError PSKH.run_frames(short_link(), 0, -1, 1)
        @test_throws ArgumentError PSKH.required_ebn0(short_link())
    end
end
