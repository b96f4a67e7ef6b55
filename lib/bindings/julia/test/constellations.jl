@testset "constellations" begin
    qpsk = PSKH.Constellation([1, im, -1, -im]; labels = [0, 1, 3, 2])

    @testset "QPSK has the distances and the bits of the textbook" begin
        @test (length(qpsk), PSKH.antennas(qpsk), PSKH.bits(qpsk), PSKH.on_sphere(qpsk)) == (4, 1, 2, true)
        @test PSKH.d_min(qpsk) ≈ PSKH.d_avg(qpsk) ≈ sqrt(2)
        symbols, distances = PSKH.neighbors(qpsk, 3)
        @test symbols[:, 1] == [1, 3, 2] && distances[:, 1] ≈ [sqrt(2), sqrt(2), 2]
        @test PSKH.distance_profile(qpsk; bins = 5, max_distance = 3) == [0, 0, 2, 1, 0]
        @test PSKH.bit_errors_per_symbol_error(qpsk, 15) ≈ 1
        @test PSKH.symbols_to_bits(qpsk, 0:3) == [0 0 1 1; 0 1 1 0]
        @test PSKH.bits_to_symbols(qpsk, [1 1; 0 1]) == PSKH.bits_to_symbols(qpsk, [1, 0, 1, 1]) == [3, 2]
        @test PSKH.Constellation([1 im -1 -im]; labels = Bool[0 0 1 1; 0 1 1 0]) == qpsk
        @test PSKH.d_min(PSKH.product(qpsk, qpsk)) ≈ 1
        @test PSKH.d_min(PSKH.qam(1, 16)) ≈ 2 / sqrt(10) && !PSKH.on_sphere(PSKH.qam(1, 16))
    end

    @testset "designs are those of their shorthands in C" begin
        for method in (:pm, :kmc, :packing, :eqpa)
            shorthand = getfield(C, Symbol(:pskh_constellation_create_, method))
            seed = method === :eqpa ? () : (5,)
            in_c = PSKH.Constellation(out -> shorthand(out, 2, 4, seed...))
            @test getfield(PSKH, method)(2, 4; seed = first((seed..., 1))) == in_c
        end
    end

    @testset "designs improve what they are given" begin
        @test PSKH.d_min(PSKH.pruned([1, cis(0.01), im, -1, -im])) > 1.4
        natural = PSKH.Constellation(cis.((0:7) * π / 4))
        @test PSKH.bit_errors_per_symbol_error(PSKH.relabeled(natural, 15), 15) ≈ 1 rtol = 1e-3
        relabeled = PSKH.for_code(natural, 6; keep_points = true, effort = 0.1)
        @test PSKH.coordinates(relabeled) == PSKH.coordinates(natural)
        @test PSKH.bit_errors_per_symbol_error(relabeled, 15) < 1.01
        moved, gain = PSKH.refined(PSKH.Constellation(cis.([0, 1, 3, 4.5])), 8)
        @test PSKH.d_min(moved) ≈ sqrt(2) rtol = 0.01
        @test gain.bound_after < gain.bound_before && gain.gain_db > 0
    end

    @testset "the catalogue has revisions and families" begin
        @test PSKH.catalog(2, 16; revision = PSKH.catalog_revisions(2, 16)) == code
        @test PSKH.catalog_revisions(7, 16) == 0
        @test PSKH.catalog(2, 64; family = :rayleigh) != PSKH.catalog(2, 64)
        @test_throws PSKH.Error PSKH.catalog(3, 64; family = "unknown")
    end

    @testset "text and tables come back" begin
        @test parse(PSKH.Constellation, PSKH.text(code)) == PSKH.constellation(PSKH.si(code)) == code
        path = joinpath(mktempdir(), "table.txt")
        write(path, "1 0\n0 1\n-1 0\n0 -1\n")
        @test PSKH.load(path; antennas = 1, labels = [0, 1, 3, 2]) == qpsk
        write(path * ".labels", "bits\n00\n01\n11\n10\n")
        @test PSKH.load(path; labels = path * ".labels") == qpsk
        write(path, "1 0\n0 1\n-1 0\n")
        @test PSKH.load_coordinates(path; antennas = 1) == [1 im -1]
    end

    @testset "mistakes are exceptions" begin
        @test_throws DimensionMismatch PSKH.Constellation([1, -1]; labels = [0, 1, 0])
        @test_throws DimensionMismatch PSKH.Constellation(ones(2, 2, 2))
        @test_throws DimensionMismatch PSKH.bits_to_symbols(qpsk, zeros(3, 2))
        @test_throws PSKH.Error PSKH.bits_to_symbols(qpsk, [0, 1, 1])
        @test_throws PSKH.Error PSKH.bits_to_symbols(qpsk, [0, 256])
        @test_throws PSKH.Error PSKH.neighbors(qpsk, 10^9)
    end
end
