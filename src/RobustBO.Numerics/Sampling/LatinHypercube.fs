/// Latin hypercubes in the unit cube, as arrays of points.
module RobustBO.Numerics.LatinHypercube

let sample (random: RandomStream) (count: int) (dimension: int) : float[][] =
    let points = Array.init count (fun _ -> Array.zeroCreate dimension)

    for coordinate in 0 .. dimension - 1 do
        // The inside-out form of the Fisher–Yates shuffle.
        for i in 0 .. count - 1 do
            let j = random.NextIndex(i + 1)
            points[i][coordinate] <- points[j][coordinate]
            points[j][coordinate] <- (float i + random.NextUniform()) / float count

    points

/// The squared distance, in strata and round the torus, between the nearest points of the lattice i·generator mod count.
let private separation (count: int) (generator: int64[]) : int64 =
    let mutable least = System.Int64.MaxValue

    for i in 1 .. count / 2 do
        let mutable square = 0L

        for factor in generator do
            let stratum = int64 i * factor % int64 count
            let gap = min stratum (int64 count - stratum)
            square <- square + gap * gap

        least <- min least square

    least

/// A Latin hypercube that leaves no large hole: its strata form the best separated of many Korobov lattices, shifted at random.
let even (random: RandomStream) (count: int) (dimension: int) : float[][] =
    if dimension <= 1 then
        sample random count dimension
    else
        let size = int64 count

        let generator =
            Seq.initInfinite (fun _ -> int64 (1 + random.NextIndex count))
            |> Seq.filter (fun factor -> MathNet.Numerics.Euclid.GreatestCommonDivisor(factor, size) = 1L)
            |> Seq.take 256
            |> Seq.map (fun factor -> Array.create (dimension - 1) factor |> Array.scan (fun power a -> power * a % size) 1L)
            |> Seq.maxBy (separation count)

        let shifts = generator |> Array.map (fun _ -> int64 (random.NextIndex count))

        let place (i: int) (factor: int64) (shift: int64) =
            (float ((int64 i * factor + shift) % size) + random.NextUniform()) / float count

        Array.init count (fun i -> Array.map2 (place i) generator shifts)

let squaredDistance (a: float[]) (b: float[]) : float =
    let mutable sum = 0.0

    for i in 0 .. a.Length - 1 do
        sum <- sum + (a[i] - b[i]) * (a[i] - b[i])

    sum

/// One point's share of Morris and Mitchell's criterion Σ distance⁻¹⁶, whose minimum is nearly the maximin design.
let private crowding (points: float[][]) (index: int) : float =
    let mutable sum = 0.0

    for other in 0 .. points.Length - 1 do
        if other <> index then
            let square = squaredDistance points[index] points[other]
            let eighth = square * square * square * square
            sum <- sum + 1.0 / (eighth * eighth)

    sum

/// A Latin hypercube whose points are pushed apart by exchanging coordinates.
let maximin (random: RandomStream) (count: int) (dimension: int) : float[][] =
    let points = sample random count dimension
    let size = count * dimension

    for _ in 1 .. (if dimension > 1 && count > 0 then min (20 * size) (10_000_000 / size) else 0) do
        let i, j, coordinate = random.NextIndex count, random.NextIndex count, random.NextIndex dimension

        let exchange () =
            let held = points[i][coordinate]
            points[i][coordinate] <- points[j][coordinate]
            points[j][coordinate] <- held

        let before = crowding points i + crowding points j
        exchange ()

        if crowding points i + crowding points j > before then
            exchange ()

    points
