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

/// A Latin hypercube whose strata are paired as the ranks of Sobol points are, so that it leaves no large hole.
let even (random: RandomStream) (count: int) (dimension: int) : float[][] =
    if dimension <= 1 then
        sample random count dimension
    else
        let points = Array.init count (Sobol(dimension, random)).Point

        for coordinate in 0 .. dimension - 1 do
            points
            |> Array.sortBy (fun point -> point[coordinate])
            |> Array.iteri (fun rank point -> point[coordinate] <- (float rank + random.NextUniform()) / float count)

        points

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

    for _ in 1 .. (if dimension > 1 then min (20 * size) (10_000_000 / size) else 0) do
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
