/// Finds the two sides of a jump or a kink: sets of observations that are each far smoother than their union.
module RobustBO.Auto.Split

open System
open RobustBO
open RobustBO.Numerics

/// Planes that are tried as the edge, each at every position.
[<Literal>]
let private Planes = 96

/// The best of those from which single observations then change sides.
[<Literal>]
let private Refined = 3

/// The log-likelihood that a split must gain for each observation before it is worth fitting properly. Two models of a rough
/// function also gain a little over one.
[<Literal>]
let private Gain = 0.35

/// A smooth process that no jump can bend, with that much scatter.
let private stiff (data: Data) (scatter: float) : Shape =
    let d = Process.dimension data

    { Family = Family.Gaussian
      Theta = Array.append (Array.create d (log (0.6 * sqrt (float d)))) [| 0.0; log scatter |] }

let private part (data: Data) (members: int[]) : Process =
    let data =
        { Sites = Matrix.pickColumns data.Sites members
          Values = Array.map (Array.get data.Values) members
          Sides = Array.zeroCreate members.Length
          Siblings = [||]
          Known = None }

    Likelihood.posterior data (stiff data 1e-3) None

/// With the scale profiled out: log L = −n/2·log(yᵀ·K⁻¹·y/n) − ½·log det K. The floor is that of a side which is all but exact.
let private profiled (count: int) (squares: float) : float =
    -0.5 * float count * log (max squares 0.0 / float count + 1e-3)

let private squares (gp: Process) : float = Lanes.inner gp.Weights gp.Data.Values

let private logLikelihood (gp: Process) : float =
    profiled gp.Weights.Length (squares gp)
    + Array.sum (Array.init gp.Weights.Length (fun i -> log gp.Whitener[i, i]))

/// The sides of the planes at which a step explains most: that adds (sᵀ·K⁻¹·y)²/(sᵀ·K⁻¹·s) for the indicator s of one side.
let private steps (random: RandomStream) (data: Data) (least: int) : bool[][] =
    let n, d = data.Values.Length, Process.dimension data
    let gp = Likelihood.posterior data (stiff data 0.05) None
    let precision = Product.multiply Product.Form.Transposed gp.Whitener gp.Whitener

    let sweep (normal: float[]) =
        let heights, sums = Array.zeroCreate n, Array.zeroCreate n
        Lanes.addRows (Span normal) (Matrix.rows 0 d data.Sites) (Span heights)
        let order = Ranking.largest n heights
        let mutable along = 0.0
        let mutable size = 0.0
        let mutable best = (0.0, 0)

        for count in 1 .. n - least do
            let i = order[count - 1]
            along <- along + gp.Weights[i]
            size <- size + 2.0 * sums[i] + precision[i, i]
            Lanes.addScaled 1.0 (precision.Row i) (Span sums)
            best <- if count >= least then max best (along * along / size, count) else best

        fst best, normal, heights |> Array.map (fun height -> height >= heights[order[max 1 (snd best) - 1]])

    let turned (by: float) (normal: float[]) =
        let length = sqrt (Lanes.inner normal normal)
        normal |> Array.map (fun value -> value / length + by * random.NextNormal() / sqrt (float d))

    let gain (score: float, _, _) = score

    let polish (best: float * float[] * bool[]) (_: int) =
        let _, normal, _ = best
        List.maxBy gain [ best; sweep (turned (0.6 * 0.1 ** random.NextUniform()) normal) ]

    Array.init Planes (fun k ->
        Array.init d (fun i -> if k < d then float (1 - abs (sign (i - k))) else random.NextNormal()) |> sweep)
    |> Array.sortByDescending gain
    |> Array.truncate Refined
    |> Array.map (fun start -> let _, _, sides = Array.fold polish start [| 1 .. Planes / 2 |] in sides)
    |> Array.distinct

/// Moves one observation at a time to the other side, the one that gains most first. Gives the sides and their log-likelihood.
let rec private settle (data: Data) (least: int) (moves: int) (sides: bool[]) : bool[] * float =
    let ones, others = Array.init sides.Length id |> Array.partition (Array.get sides)

    let gains (members: int[], own: Process) (other: Process) =
        let precisions, n, m = Process.precisions own, members.Length, other.Weights.Length
        let means, variances = Process.predict other true own.Data.Sites
        let before = profiled n (squares own) + profiled m (squares other)

        Array.init (if n > least then n else 0) (fun k ->
            let error, variance = own.Data.Values[k] - means[k], variances[k] + Process.scatter other.Data other.Shape

            profiled (n - 1) (squares own - own.Weights[k] * own.Weights[k] / precisions[k])
            + profiled (m + 1) (squares other + error * error / variance)
            - 0.5 * log (precisions[k] * variance)
            - before,
            members[k])

    if min ones.Length others.Length < least then
        sides, -infinity
    else
        let one, other = part data ones, part data others

        match Array.append (gains (ones, one) other) (gains (others, other) one) |> Array.fold max (0.0, -1) with
        | gain, i when gain > 1.0 && moves > 0 -> settle data least (moves - 1) (Array.updateAt i (not sides[i]) sides)
        | _ -> sides, logLikelihood one + logLikelihood other

/// The likeliest sides, true for the smaller, from a search and from any that are known. None if no split gains enough.
let find (random: RandomStream) (data: Data) (known: bool[] option) : bool[] option =
    let n, least = data.Values.Length, 3

    let sides, value =
        Array.append (Option.toArray known) (steps random data least)
        |> Array.map (settle data least 12)
        |> Array.maxBy snd

    let isLarger = 2 * (Array.filter id sides).Length > n

    if value - logLikelihood (part data (Array.init n id)) > Gain * float n then
        Some(sides |> Array.map ((<>) isLarger))
    else
        None
