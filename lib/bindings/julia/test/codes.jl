@testset "codes" begin
    ldpc, plain = PSKH.nr_ldpc(100, 200), PSKH.rrc(code)
    coded_link(with; keywords...) = PSKH.Simulation(plain, PSKH.awgn(2); code = with, keywords...)

    @testset "the LDPC code corrects wrong bits" begin
        bits = reshape(scrambled(600, 2), 100, 3, 2)
        words = PSKH.encode(ldpc, bits)
        llrs = 2 .- 4.0 * words
        llrs[1:40:end] .*= -1
        @test (PSKH.k(ldpc), PSKH.n(ldpc), size(words)) == (100, 200, (200, 3, 2))
        @test PSKH.decode(ldpc, llrs) == bits != PSKH.decode(ldpc, llrs; iterations = 1)
        soft = PSKH.decode_soft(ldpc, llrs)
        @test (soft.extrinsic + llrs .< 0) == words && soft.valid == trues(3, 2)
        @test PSKH.decode_soft(ldpc, sin.(1:200)).valid === false
        @test_logs (:warn, r"NaN") PSKH.decode(ldpc, fill(NaN, 200, 9))
        @test_throws DimensionMismatch PSKH.encode(ldpc, zeros(50, 2))
        @test_throws PSKH.Error PSKH.encode(ldpc, fill(2, 100))
    end

    @testset "the base graph is the standard's, unless it is named" begin
        @test PSKH.base_graph.([PSKH.nr_ldpc(304, 400), PSKH.nr_ldpc(304, 400; base_graph = 1)]) == [2, 1]
    end

    @testset "a coded link shows its BLER, and its settings need the code" begin
        @test startswith(repr(run(coded_link(ldpc; max_frames = 20), -5)), "BLER 1.0 (")
        @test_throws ArgumentError coded_link(nothing; interleaver = :nr)
    end

    @testset "a custom code that calls the LDPC code gives its counts, on any number of threads" begin
        threads_seen, awaited = zeros(Bool, 1024), Ref(1)
        function decode(llrs)
            threads_seen[Threads.threadid()] = true
            # On a busy machine, one thread could otherwise take all frames before a second has started.
            while count(threads_seen) < awaited[]
                Libc.systemsleep(0.001)
                GC.safepoint()
            end
            # A collection and a switch of tasks must be harmless here.
            llrs[1] > 8 && GC.gc(false)
            yield()
            return PSKH.decode_soft(ldpc, llrs)
        end
        own = PSKH.custom(100, 200, bits -> PSKH.encode(ldpc, bits), decode; name = "wrapped")
        counts(rates) = (rates.frames, rates.block_errors, rates.bit_errors, rates.symbol_errors)
        wanted = coded_link(ldpc; precision = 0.3)
        for threads in (1, nothing)
            link = coded_link(own; threads, precision = 0.3)
            awaited[] = something(threads, min(Threads.nthreads(), 2))
            @test counts(run(link, 2)) == counts(run(wanted, 2))
            @test counts(PSKH.run_frames(link, 2, 5, 9)) == counts(PSKH.run_frames(wanted, 2, 5, 9))
        end
        point = PSKH.required_ebn0(coded_link(own; frames = 20); bler = 0.4)
        @test point.bler == 0.4 && point == PSKH.required_ebn0(coded_link(ldpc; frames = 20); bler = 0.4)
        # Julia numbers a thread of the library's behind all its own.
        own_threads = Threads.nthreads() + (VERSION >= v"1.9" ? Threads.nthreads(:interactive) : 0)
        @test findlast(threads_seen) <= own_threads
        @test count(threads_seen) >= min(Threads.nthreads(), 2)
    end

    @testset "a simulation keeps its custom code alive" begin
        repeated(times) = PSKH.custom(4, 4 * times, bits -> repeat(bits, times),
                                      llrs -> vec(sum(reshape(llrs, 4, times); dims = 2)) .< 0; name = "repeat")
        link = coded_link(repeated(3); frames = 30)
        GC.gc()
        @test run(link, 20).block_errors == 0 < run(link, -5).block_errors
    end

    @testset "what a custom code throws or gets wrong reaches the caller" begin
        broken = PSKH.custom(4, 8, bits -> [bits; bits], _ -> throw(DomainError(7)); name = "broken")
        @test_throws DomainError PSKH.decode(broken, ones(8))
        @test_throws DomainError run(coded_link(broken), 0)
        @test_throws DomainError PSKH.required_ebn0(coded_link(broken); bler = 0.1)
        short = PSKH.custom(4, 8, identity, identity; name = "short")
        @test occursin("the encoder's word has size (4,)", complaint(() -> run(coded_link(short), 0)))
        @test occursin("the decoder's bits[1] is 0.5", complaint(() -> PSKH.decode(short, fill(0.5, 8))))
        @test_throws ArgumentError PSKH.custom(4, 8, identity, 3; name = "none")
    end
end
