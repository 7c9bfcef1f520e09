/// Sequential quadratic programming in a trust region, on the exact penalty f + ρ·Σ max(0, c), over a box.
module RobustBO.Auto.Sqp

open System
open RobustBO.Numerics

/// A function's value, and its gradient if that comes to be needed.
type Sloped = float * Lazy<float[]>

[<NoEquality; NoComparison>]
type Result =
    {
        Point: float[]
        Value: float
        /// The sum of what the constraints exceed 0 by.
        Violation: float
        /// The Lagrange multipliers of the last step.
        Prices: float[]
    }

/// The dearest price of a constraint, for an objective of unit slope. At it, a step only seeks feasibility.
[<Literal>]
let private Dearest = 1e3

/// A constraint this far below 0 is left out of a step, which spares its gradient. The penalty still guards it.
[<Literal>]
let private Slack = -2.5

/// A search that is still this far outside when its evaluations are spent has that many more, in shrinking steps, to get back.
[<Literal>]
let private Nearly = 0.01

[<Literal>]
let private Restorations = 6

/// Steps of the interior-point method, each of which cuts the gap about fivefold.
[<Literal>]
let private InteriorSteps = 24

/// min g·p + ½·p·B·p + ρ·Σ t with c + A·p ≤ t, t ≥ 0 and p in a box, by a primal-dual interior-point method. Gives p and the
/// multipliers λ. Each step solves (B + Aᵀ·D·A + E)·Δp = r, from which the other unknowns have been eliminated.
let quadratic (b: float[][], g: float[]) (a: float[][], c: float[]) (lower: float[], upper: float[]) : float[] * float[] =
    let n, m = g.Length, c.Length
    let p = Array.map2 (fun low high -> (low + high) / 2.0) lower upper
    let t = Array.map2 (fun row value -> max 0.0 (value + Lanes.inner row p) + 1.0) a c
    let slack = Array.init m (fun k -> t[k] - c[k] - Lanes.inner a[k] p)
    let prices, spare = Array.create m 1.0, Array.create m (Dearest - 1.0)
    let above, below = Array.map2 (-) p lower, Array.map2 (-) upper p
    let pushes, pulls = Array.map ((/) 1.0) above, Array.map ((/) 1.0) below
    let primal, dual = [| slack; t; above; below |], [| prices; spare; pushes; pulls |]
    let system = Matrix.zeros n n

    for _ in 1..InteriorSteps do
        let mu = 0.15 * Array.sum (Array.map2 Lanes.inner primal dual) / float (2 * (n + m))
        let weights = Array.init m (fun k -> 1.0 / (t[k] / spare[k] + slack[k] / prices[k]))
        let shifts = Array.init m (fun k -> mu / spare[k] - t[k] - mu / prices[k] + slack[k])
        let right = Array.init n (fun i -> mu / above[i] - mu / below[i] - g[i] - Lanes.inner b[i] p)

        for i in 0 .. n - 1 do
            Span(b[i]).CopyTo(system.Row i)
            system[i, i] <- system[i, i] + pushes[i] / above[i] + pulls[i] / below[i]

            for k in 0 .. m - 1 do
                Lanes.addScaled (weights[k] * a[k][i]) (Span a[k]) (system.Row i)
                right[i] <- right[i] + a[k][i] * (weights[k] * shifts[k] - prices[k])

        if mu > 1e-14 && Triangular.tryCholesky 1 system then
            let dp = Triangular.solveSymmetric system right
            let dl = Array.init m (fun k -> weights[k] * (Lanes.inner a[k] dp - shifts[k]))

            let partner (own: float[]) (other: float[]) =
                Array.mapi (fun i change -> (mu - own[i] * change) / other[i] - own[i])

            let back = Array.map (~-)

            let moves =
                [| partner slack prices dl
                   partner t spare (back dl)
                   dp
                   back dp
                   dl
                   back dl
                   partner pushes above dp
                   partner pulls below (back dp) |]

            let room (most: float) (value: float) (change: float) =
                if change < 0.0 then min most (-0.99 * value / change) else most

            let length = Array.fold2 (Array.fold2 room) 1.0 (Array.append primal dual) moves

            Array.iter2
                (fun (values: float[]) (move: float[]) -> Lanes.addScaled length (Span move) (Span values))
                (Array.append primal dual)
                moves

            Lanes.addScaled length (Span dp) (Span p)

    p, prices

let private violation (values: float[]) : float = values |> Array.sumBy (max 0.0)

/// Minimises the first function, with the others at most 0.
let minimize
    (effort: Minimizer.Allowance)
    (evaluate: float[] -> Sloped[])
    (lower: float[], upper: float[])
    (start: float[])
    : Result =
    let free = Array.init start.Length id |> Array.filter (fun i -> upper[i] - lower[i] > 1e-12)

    let slope ((_, gradient): Sloped) =
        Array.map (Array.get gradient.Value) free

    let excesses (at: Sloped[]) = at[1..] |> Array.map fst

    // The interior-point method ends a hair inside a bound.
    let inside (i: int) (value: float) =
        if value < lower[i] + 1e-8 then lower[i]
        elif value > upper[i] - 1e-8 then upper[i]
        else value

    let rec descend (x: float[], at: Sloped[]) (curvature: float[][]) (left: int, radius: float) (lastPenalty: float) =
        let near = [| 1 .. at.Length - 1 |] |> Array.filter (fun k -> fst at[k] > Slack)

        let gradient, normals, values =
            slope at[0], near |> Array.map (Array.get at >> slope), near |> Array.map (Array.get at >> fst)

        let box =
            free |> Array.map (fun i -> max -radius (lower[i] - x[i])), free |> Array.map (fun i -> min radius (upper[i] - x[i]))

        let step, prices = quadratic (curvature, gradient) (normals, values) box
        let expected = Array.map2 (+) values (Quadratic.times normals step)
        let penalty = max (2.0 * Array.fold max 0.0 prices) (max 0.02 (0.5 * lastPenalty))

        let promised =
            penalty * (violation values - violation expected)
            - Lanes.inner gradient step
            - 0.5 * Lanes.inner step (Quadratic.times curvature step)

        let visit (step: float[]) =
            let point = Array.copy x
            free |> Array.iteri (fun k i -> point[i] <- inside i (x[i] + step[k]))
            let next = evaluate point
            let gain = fst at[0] - fst next[0] + penalty * (violation (excesses at) - violation (excesses next))
            // A constraint that was left out has no price, so a leap far across it would pass for a gain, and the search would cycle.
            let hasLeapt = Array.exists2 (fun before after -> before <= Slack && after > -Slack) (excesses at) (excesses next)
            step, point, next, (if Double.IsFinite gain && not hasLeapt then gain else -infinity)

        if
            left <= (if violation values > Nearly then -Restorations else 0)
            || radius < 1e-7
            || not (promised > effort.Tolerance)
        then
            { Point = x
              Value = fst at[0]
              Violation = violation (excesses at)
              Prices =
                Array.init (at.Length - 1) (fun k -> if fst at[k + 1] > Slack then prices[Array.IndexOf(near, k + 1)] else 0.0) }
        else
            let _, _, reached, gain as direct = visit step
            // A step along a curved boundary leaves it. Aiming that much further inside is the second-order correction.
            let corrects = gain < 0.1 * promised && gain > -infinity && violation (excesses reached) > violation expected + 1e-9

            let aimed () =
                near |> Array.mapi (fun k index -> values[k] + fst reached[index] - expected[k])

            let step, point, next, gain =
                if corrects then
                    visit (fst (quadratic (curvature, gradient) (normals, aimed ()) box))
                else
                    direct

            let longest = step |> Array.fold (fun most value -> max most (abs value)) 0.0

            let radius =
                if gain < 0.1 * promised then 0.3 * min radius longest
                elif gain > 0.6 * promised then max radius (2.5 * longest)
                else radius

            let lagrangian (at: Sloped[]) =
                (slope at[0], near, prices)
                |||> Array.fold2 (fun sum k price ->
                    if price < 1e-6 then sum else Array.map2 (fun s a -> s + price * a) sum (slope at[k]))

            let budget = left - (if corrects then 2 else 1), (if left <= 0 then min radius (0.5 * longest) else radius)

            if gain <= 0.0 then
                descend (x, at) curvature budget penalty
            elif Array.exists (fun price -> price > 0.5 * Dearest) prices then
                descend (point, next) curvature budget 0.0
            else
                descend
                    (point, next)
                    (Minimizer.learn curvature step (Array.map2 (-) (lagrangian next) (lagrangian at)))
                    budget
                    penalty

    let x = start |> Array.mapi inside
    let at = evaluate x

    if free.Length = 0 || not (Double.IsFinite(fst at[0])) then
        { Point = x
          Value = (if Double.IsNaN(fst at[0]) then infinity else fst at[0])
          Violation = violation (excesses at)
          Prices = Array.zeroCreate (at.Length - 1) }
    else
        descend
            (x, at)
            (free |> Array.map (fun i -> free |> Array.map (fun j -> if i = j then 2.0 else 0.0)))
            (effort.Evaluations, effort.Radius)
            0.0
