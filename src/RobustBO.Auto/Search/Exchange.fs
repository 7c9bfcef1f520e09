/// Chooses discrete values. Each variable's other values are tried in turn on a few samples, and the changes of several variables
/// are combined as if they added up, which is a multiple-choice knapsack problem.
module RobustBO.Auto.Exchange

open System
open RobustBO.Numerics

/// A design with its objective, and by how many standard deviations of z it exceeds each limit.
[<NoComparison>]
type Rated = { X: float[]; Objective: float; Excesses: float[] }

/// The combinations that a beam keeps. A sixteenth as many are then rated.
[<Literal>]
let private Width = 512

/// A design that seems to miss its limits by this much may yet hold on samples of its own.
[<Literal>]
let private NearMiss = 0.3

let private violation (design: Rated) : float =
    design.Excesses |> Array.sumBy (fun excess -> if excess <= 0.0 then 0.0 else Math.Asinh excess)

/// Every row of a catalogue, or a variable's next levels. Another row may need the other variables to move far.
let private choices (problem: Problem) (lower: float[], upper: float[]) (x: float[]) (i: int) : float[] =
    let levels, own = problem.Levels[i], Array.BinarySearch(problem.Levels[i], x[i])

    let far (step: float) =
        (Problem.snap problem (Array.updateAt i (Math.Clamp(x[i] + step, lower[i], upper[i])) x))[i]

    (if problem.Unordered[i] then
         levels
     else
         [| yield! levels[max 0 (own - 3) .. own + 3]
            if Problem.hasRows problem then
                yield! Array.map far [| -0.3; -0.1; -0.03; 0.03; 0.1; 0.3 |] |]
         |> Array.distinct)
    |> Array.filter (fun value -> value >= lower[i] && value <= upper[i] && value <> x[i])

let private lagrangian (prices: float[]) (design: Rated) : float =
    design.Objective + Lanes.inner prices design.Excesses

/// The design with one more change, which was rated alone from the start.
let private changed (start: Rated) (design: Rated) (i: int, single: Rated) : Rated =
    { X = Array.updateAt i single.X[i] design.X
      Objective = design.Objective + single.Objective - start.Objective
      Excesses = Array.map3 (fun own one first -> own + one - first) design.Excesses single.Excesses start.Excesses }

/// The λ at which the changes that minimise Z + λ·g just meet the limits. Each λ rises while its limit is missed, and falls
/// while it is not, in ever smaller steps.
let private multipliers (start: Rated) (options: (int * Rated[])[]) : float[] =
    let spread = options |> Array.collect snd |> Array.averageBy (fun single -> abs (single.Objective - start.Objective))

    let adjust (prices: float[]) (step: int) =
        let best = options |> Array.map (fun (i, singles) -> i, Array.minBy (lagrangian prices) singles)

        (prices, (Array.fold (changed start) start best).Excesses)
        ||> Array.map2 (fun price excess -> price * exp (float (sign excess) * 2.0 * 0.85 ** float step))

    Array.fold adjust (Array.create start.Excesses.Length (spread + 1e-300)) [| 0..30 |]

/// The combinations of one option for each coordinate with the least Z + λ·g, by a beam search. The best allowed design differs
/// from the first of them by at most the duality gap.
let combined (start: Rated) (options: (int * Rated[])[]) : Rated[] =
    let cost = lagrangian (multipliers start options)

    let extend (designs: Rated[]) (i: int, singles: Rated[]) =
        let costs, singles = Array.map cost designs, Array.sortBy cost singles

        // Both are in order, so a pair whose ranks multiply to more than the width is beaten by that many others.
        [| for k in 0 .. min Width singles.Length - 1 do
               let own = cost singles[k]
               for j in 0 .. min designs.Length (Width / (k + 1)) - 1 -> costs[j] + own, j, k |]
        |> Array.sortBy (fun (total, _, _) -> total)
        |> Array.truncate Width
        |> Array.map (fun (_, j, k) -> changed start designs[j] (i, singles[k]))

    Array.fold extend [| start |] options

/// Designs with other discrete values than x that are worth a descent, the likeliest to gain first. `rate` judges many designs
/// at once. At `prices`, the limits' Lagrange multipliers, the continuous variables can trade an excess for the objective.
let proposals
    (problem: Problem)
    (rate: float[][] -> Rated[])
    (prices: float[])
    (box: float[] * float[])
    (x: float[])
    : float[][] =
    let isKnown (design: Rated) =
        Double.IsFinite(design.Objective + Array.sum design.Excesses)

    let levelsOf = Problem.levelsOf problem
    let start, own, isTraded = (rate [| x |])[0], levelsOf x, Array.exists (fun price -> price > 0.0) prices

    let priced (design: Rated) =
        design.Objective + Lanes.inner prices (design.Excesses |> Array.map (max -1.0 >> Math.Asinh))

    // That many of each kind: those that hold, that nearly hold, that could be traded into holding, and that miss least.
    let promising (count: int) (designs: Rated[]) =
        let mayGain (design: Rated) =
            isTraded || design.Objective < start.Objective || violation start > 0.0

        let others = designs |> Array.filter (fun design -> mayGain design && isKnown design && levelsOf design.X <> own)

        let best (most: float) (cost: Rated -> float) =
            others
            |> Array.filter (fun design -> violation design <= most)
            |> Array.sortBy cost
            |> Seq.distinctBy (_.X >> levelsOf)
            |> Seq.truncate count

        [| yield! best 0.0 _.Objective
           if isTraded then
               yield! best 2.0 priced
           yield! best NearMiss _.Objective
           yield! best (if count > 2 then infinity else max NearMiss (violation start)) violation |]
        |> Array.map _.X
        |> Array.distinctBy levelsOf

    let options =
        [| for i in 0 .. x.Length - 1 do
               match choices problem box x i |> Array.map (fun value -> Array.updateAt i value x) with
               | [||] -> ()
               | designs -> i, rate designs |> Array.filter isKnown |> Array.append [| start |] |]

    let sums =
        if isKnown start && options.Length > 1 then
            promising (Width / 16) (combined start options)
        else
            [||]

    promising 2 (Array.append (Array.collect snd options) (if sums.Length = 0 then [||] else rate sums))
