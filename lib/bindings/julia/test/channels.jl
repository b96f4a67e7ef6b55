@testset "channels" begin
    H = [1 2im; 3 4; 5im 6]
    x = ComplexF32[1 im 2 0; 0 1 -1 im]

    @testset "a flat channel multiplies by its matrix" begin
        channel = PSKH.fixed(H)
        @test (PSKH.tx(channel), PSKH.rx(channel), PSKH.matrix(channel)) == (2, 3, H)
        @test PSKH.process!(channel, x) == H * x
        @test PSKH.process!(channel, reshape(x, 2, 2, 2)) == reshape(H * x, 3, 2, 2)
        @test PSKH.singular_values(H) ≈ svdvals(H) rtol = 1e-6
        @test PSKH.singular_values(PSKH.matrix(PSKH.unitary(2, 3))) ≈ [1, 1] rtol = 1e-6
        direct = PSKH.rician(2; rx = 3, k_factor = 1e6, line_of_sight = H)
        @test PSKH.matrix(direct) ≈ H / sqrt(sum(abs2, H) / 6) rtol = 0.01
        same_columns = PSKH.matrix(PSKH.rayleigh(2, 3; tx_correlation = ones(2, 2), rx_correlation = I))
        @test same_columns[:, 1] ≈ same_columns[:, 2]
    end

    @testset "frames and symbols select the matrix" begin
        channel = PSKH.sequence(cat(H, 2H, 3H; dims = 3); hold = 1)
        PSKH.set_samples_per_symbol!(PSKH.set_frame!(channel, 1), 2)
        @test PSKH.process!(channel, x) == H * x .* [2 2 3 3]
        @test PSKH.matrix(PSKH.reset!(channel)) == H
        moving = PSKH.process!(PSKH.rayleigh(1; doppler = 0.1), ones(4))
        @test allunique(moving)
    end

    @testset "the noise has the variance of its Eb/N0" begin
        channel = PSKH.awgn(2)
        PSKH.set_n0!(channel, PSKH.ebn0_to_n0(channel, code, 10))
        @test PSKH.n0(channel) ≈ 1 / 40
        @test PSKH.n0_to_ebn0(channel, code, 1 / 40) ≈ 10
        @test sum(abs2, PSKH.process!(channel, zeros(2, 2000))) / 4000 ≈ 1 / 40 rtol = 0.06
    end

    @testset "paths have their matrices and delays" begin
        channel = PSKH.from_paths(cat(H, 2H; dims = 3), [0, 2e-6]; symbol_rate = 1e6)
        @test PSKH.paths(channel) == PSKH.Paths(cat(H, 2H; dims = 3), [0, 2], 0)
        @test PSKH.paths(PSKH.multipath(2, 3; delays = (0, 1.5), powers_db = [0, -3])).delays == [0, 1.5]
        @test size(PSKH.paths(PSKH.multipath(2; profile = :tdl_c, delay_spread = 0.5)).matrices) == (2, 2, 24)
    end

    @testset "mistakes are exceptions" begin
        @test_throws DimensionMismatch PSKH.process!(PSKH.fixed(H), ones(4, 2))
        @test_throws DimensionMismatch PSKH.rician(3, 2; k_factor = 1, line_of_sight = H)
        @test_throws DimensionMismatch PSKH.rayleigh(2, 3; tx_correlation = ones(3, 3))
        @test_throws DimensionMismatch PSKH.sequence(H)
        @test_throws DimensionMismatch PSKH.multipath(2; delays = [0, 1], powers_db = [0])
        @test_throws DimensionMismatch PSKH.from_paths(ones(2, 2, 3), [0, 1])
        @test_throws ArgumentError PSKH.from_paths(ones(2, 2, 1, 3, 1), [0])
        @test_throws ArgumentError PSKH.multipath(2; delays = [0], profile = :tdl_a)
        @test_throws ArgumentError PSKH.multipath(2; delays = [0im])
        @test_throws ArgumentError PSKH.fixed(I)
        @test_throws ArgumentError PSKH.rayleigh(2, 3; rx = 4)
        @test_throws PSKH.Error PSKH.matrix(PSKH.multipath(2; delays = [0, 1]))
    end
end
