@testset "PSKH.C" begin
    detector = PSKH.default_detector(PSKH.rrc(code))
    set_channel(H) = C.pskh_detector_set_channel(detector, H, 2)

    @testset "other element types are a TypeError" begin
        @test_throws TypeError set_channel(ComplexF64[1 0; 0 1])
        @test_throws TypeError set_channel(Int32[1 0 0 0; 0 0 1 0])
        @test_throws TypeError set_channel(pointer(zeros(8)))
        @test_throws TypeError process!(PSKH.rrc(code), Int64[1, 2, 3])
        @test_throws TypeError process!(PSKH.rrc(code), Float32[1, 2, 3])
        @test_throws TypeError C.pskh_constellation_coordinates(code, zeros(ComplexF32, 2, 32), 16)
        @test_throws TypeError C.pskh_constellation_d_min(code, Ref{Float32}())
        @test_throws TypeError C.pskh_modulator_antennas(code)
        @test_throws TypeError C.pskh_simulation_run(short_link(), 0, [C.pskh_error_rates()])
        @test_throws TypeError C.pskh_simulation_run(short_link(), 0, Ref(C.pskh_operating_point()))
    end

    @testset "an array with gaps or in another order is refused" begin
        @test_throws ArgumentError set_channel(view(ones(ComplexF32, 3, 3), 1:2, 1:2))
        @test_throws ArgumentError set_channel(transpose(ones(ComplexF32, 2, 2)))
        @test_throws ArgumentError process!(PSKH.rrc(code), view(UInt32[1, 2, 3], 3:-1:1))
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
        @test process!(PSKH.rrc(code), Int32[1, 2, 3]) == process!(PSKH.rrc(code), UInt32[1, 2, 3])
        @test C.pskh_modulator_antennas(C_NULL) == 0
        @test C.pskh_kernels(Ref{Cstring}()) == C.PSKH_OK
    end
end
