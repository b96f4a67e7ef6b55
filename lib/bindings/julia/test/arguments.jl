@testset "a bad number is named, and never rounded" begin
    @test endswith(complaint(() -> PSKH.awgn(-2)), "antennas is -2; it must be 0 or more")
    @test endswith(complaint(() -> PSKH.awgn(2; seed = 1.5)), "seed is 1.5; it must be a whole number")
    @test endswith(complaint(() -> PSKH.papsk(1, 2^32 + 4)), "points is 4294967300; it must be below 2^32")
    @test endswith(complaint(() -> PSKH.rrc(code; rolloff = "0.2")), "it must be a real number")
    @test occursin("hold is 0; it must be 1 or more", complaint(() -> PSKH.rayleigh(2; hold = 0)))
    @test occursin("one of :sum_power, :per_antenna", complaint(() -> PSKH.limiter(modulator, :each, 3)))
    @test occursin("symbols[2] is 1.5", complaint(() -> PSKH.symbols_to_bits(code, [1, 1.5])))
    @test_throws PSKH.Error PSKH.modulate(modulator, [-1])
    @test occursin("too small for single precision", complaint(() -> PSKH.fixed([1e-60 0])))
    @test_throws TypeError PSKH.Simulation(modulator, PSKH.awgn(3); waveform = "no")
    @test_throws TypeError PSKH.Simulation(modulator, PSKH.awgn(3); amplifier = modulator)
    @test_throws ArgumentError PSKH.pm(2, 4; progress = "bar")
    @test PSKH.awgn(2.0; seed = 1e6) == PSKH.awgn(2; seed = 1_000_000)
end

@testset "PSKH.C" begin
    detector = PSKH.default_detector(PSKH.rrc(code))
    set_channel(H) = C.pskh_detector_set_channel(detector, H, 2)
    process(symbols) = C.pskh_modulator_process(PSKH.rrc(code), symbols, 3, zeros(Float32, 96), 24, Ref{Csize_t}())

    @testset "other element types are a TypeError" begin
        @test_throws TypeError set_channel(ComplexF64[1 0; 0 1])
        @test_throws TypeError set_channel(Int32[1 0 0 0; 0 0 1 0])
        @test_throws TypeError set_channel(pointer(zeros(8)))
        @test_throws TypeError process(Int64[1, 2, 3])
        @test_throws TypeError process(Float32[1, 2, 3])
        @test_throws TypeError C.pskh_constellation_coordinates(code, zeros(ComplexF32, 2, 32), 16)
        @test_throws TypeError C.pskh_constellation_d_min(code, Ref{Float32}())
        @test_throws TypeError C.pskh_modulator_antennas(code)
        @test_throws TypeError C.pskh_simulation_run(short_link(), 0, [C.pskh_error_rates()])
        @test_throws TypeError C.pskh_simulation_run(short_link(), 0, Ref(C.pskh_operating_point()))
    end

    @testset "an array with gaps or in another order is refused" begin
        @test_throws ArgumentError set_channel(view(ones(ComplexF32, 3, 3), 1:2, 1:2))
        @test_throws ArgumentError set_channel(transpose(ones(ComplexF32, 2, 2)))
        @test_throws ArgumentError process(view(UInt32[1, 2, 3], 3:-1:1))
    end

    @testset "no handle is made or changed without the package's knowledge" begin
        raw = Ref{Ptr{C.pskh_channel}}()
        check(C.pskh_channel_create_awgn(raw, 2, 1))
        @test_throws ArgumentError PSKH.Channel(out -> C.pskh_channel_clone(out, raw[]))
        C.pskh_channel_destroy(raw[])
        @test_throws MethodError Base.unsafe_convert(Ptr{C.pskh_detector}, detector)
    end

    @testset "whatever C reads rightly is taken" begin
        H = ComplexF32[1 2im; 3 4]
        pairs = [(real(entry), imag(entry)) for entry in H]
        GC.@preserve H for given in (H, reinterpret(Float32, H), view([H H], :, 3:4), pairs, pointer(H))
            channel = PSKH.Channel(out -> C.pskh_channel_create_fixed(out, 2, 2, given, 1))
            kept = similar(H)
            check(C.pskh_channel_matrix(channel, kept, 4))
            @test kept == H
        end
        @test process(Int32[1, 2, 3]) == process(UInt32[1, 2, 3]) == C.PSKH_OK
        @test C.pskh_modulator_antennas(C_NULL) == 0
        @test C.pskh_kernels(Ref{Cstring}()) == C.PSKH_OK
    end
end
