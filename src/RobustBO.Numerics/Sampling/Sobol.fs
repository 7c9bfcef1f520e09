namespace RobustBO.Numerics

open System
open System.IO
open System.Numerics
open System.Reflection

module private SobolDirections =
    let private lines: Lazy<string[]> =
        lazy
            (use stream = Assembly.GetExecutingAssembly().GetManifestResourceStream "sobol-directions.txt"
             use reader = new StreamReader(stream)

             reader.ReadToEnd().Split('\n', StringSplitOptions.RemoveEmptyEntries)
             |> Array.filter (fun line -> line[0] <> '#'))

    /// The 32 direction numbers of one coordinate, by Bratley and Fox's recurrence.
    let ofCoordinate (coordinate: int) : uint32[] =
        if coordinate = 0 then
            Array.init 32 (fun bit -> 1u <<< (31 - bit))
        else
            let numbers = lines.Value[coordinate - 1].Split ' ' |> Array.map uint32
            let polynomial, degree = numbers[0], numbers.Length - 1
            let v = Array.init 32 (fun bit -> if bit < degree then numbers[bit + 1] <<< (31 - bit) else 0u)

            for bit in degree..31 do
                v[bit] <- v[bit - degree] ^^^ (v[bit - degree] >>> degree)

                for back in 1 .. degree - 1 do
                    if (polynomial >>> (degree - back)) &&& 1u = 1u then
                        v[bit] <- v[bit] ^^^ v[bit - back]

            v

    /// Matoušek's scramble: multiplies each number by one random unit lower-triangular bit matrix.
    let scramble (random: RandomStream) (directions: uint32[]) : uint32[] =
        let columns = Array.init 32 (fun bit -> (1u <<< bit) ||| (uint32 (random.NextBits()) &&& ((1u <<< bit) - 1u)))

        directions
        |> Array.map (fun number ->
            let mutable product = 0u

            for bit in 0..31 do
                if (number >>> bit) &&& 1u = 1u then
                    product <- product ^^^ columns[bit]

            product)

/// A scrambled Sobol sequence in up to 1024 dimensions. Streams that differ give independent replicates.
[<Sealed>]
type Sobol(dimension: int, random: RandomStream) =
    let directions = Array.init dimension (SobolDirections.ofCoordinate >> SobolDirections.scramble random)
    let shifts = Array.init dimension (fun _ -> uint32 (random.NextBits()))

    /// Writes the point of that index, inside (0, 1) in every coordinate. Safe to call from several threads.
    member _.Fill(index: int, point: Span<float>) : unit =
        for coordinate in 0 .. dimension - 1 do
            let numbers = directions[coordinate]
            let mutable bits = shifts[coordinate]
            let mutable remaining = index

            while remaining <> 0 do
                bits <- bits ^^^ numbers[BitOperations.TrailingZeroCount remaining]
                remaining <- remaining &&& (remaining - 1)

            point[coordinate] <- (float bits + 0.5) / 4294967296.0

    /// The point of that index.
    member this.Point(index: int) : float[] =
        let point = Array.zeroCreate dimension
        this.Fill(index, Span point)
        point
