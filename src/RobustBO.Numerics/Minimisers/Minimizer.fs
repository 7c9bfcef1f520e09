/// A local minimiser over a box with at most one constraint: quasi-Newton steps in a trust region, on an exact penalty.
module RobustBO.Numerics.Minimizer

open System

/// A function at one point. A non-finite Value tells the minimiser to stay away.
[<NoComparison>]
type Linearisation =
    {
        Value: float
        Gradient: float[]
        /// The constraint, which holds at or below zero.
        Excess: float
        ExcessGradient: float[]
    }

[<NoComparison>]
type Allowance =
    {
        Evaluations: int
        /// The search ends when a step promises less than this.
        Tolerance: float
        /// The most that a coordinate moves in the first step.
        Radius: float
    }

[<NoComparison>]
type Result =
    {
        Point: float[]
        At: Linearisation
        /// The Hessian estimate, which shortens a later search on a similar function. Empty when none was learned.
        Curvature: float[][]
    }

let unconstrained (value: float) (gradient: float[]) : Linearisation =
    { Value = value
      Gradient = gradient
      Excess = -1.0
      ExcessGradient = Array.zeroCreate gradient.Length }

let private diagonal (size: int) (value: float) : float[][] =
    Array.init size (fun i -> Array.init size (fun j -> if i = j then value else 0.0))

/// The BFGS update with Powell's damping, which keeps the estimate positive definite.
let learn (curvature: float[][]) (step: float[]) (change: float[]) : float[][] =
    let pushed = Quadratic.times curvature step
    let expected, seen = Lanes.inner step pushed, Lanes.inner step change
    let trust = if seen >= 0.2 * expected then 1.0 else 0.8 * expected / (expected - seen)
    let damped = Array.map2 (fun y p -> trust * y + (1.0 - trust) * p) change pushed
    let along = Lanes.inner step damped

    if expected > 1e-200 && Double.IsFinite along then
        curvature
        |> Array.mapi (fun i row ->
            let next = Array.copy row
            Lanes.addScaled (damped[i] / along) (Span damped) (Span next)
            Lanes.addScaled (-pushed[i] / expected) (Span pushed) (Span next)
            next)
    else
        curvature

let private longest (vector: float[]) : float =
    vector |> Array.fold (fun most value -> max most (abs value)) 0.0

let private usable (at: Linearisation) : bool =
    Double.IsFinite(at.Value + at.Excess + Array.sum at.Gradient + Array.sum at.ExcessGradient)

/// The fall in the exact penalty function, value + penalty·max(0, excess).
let private gain (penalty: float) (at: Linearisation) (next: Linearisation) : float =
    if usable next then
        at.Value - next.Value + penalty * (max 0.0 at.Excess - max 0.0 next.Excess)
    else
        -infinity

/// The curvature of the Lagrangian after a step. The first estimate is scaled to what that step saw.
let private curvatureAfter (best: Result) (assumed: float[][]) (price: float) (point: float[], next: Linearisation) : float[][] =
    let moved, at = Array.map2 (-) point best.Point, best.At

    let change =
        Array.init point.Length (fun i ->
            next.Gradient[i] - at.Gradient[i] + price * (next.ExcessGradient[i] - at.ExcessGradient[i]))

    match Lanes.inner moved change with
    | _ when not (usable next) -> best.Curvature
    | seen when best.Curvature.Length = 0 && seen > 0.0 ->
        learn (diagonal point.Length (seen / Lanes.inner moved moved)) moved change
    | _ -> learn assumed moved change

/// Minimises from a start, with the curvature of an earlier search or an empty one.
let minimize
    (effort: Allowance)
    (evaluate: float[] -> Linearisation)
    (lower: float[], upper: float[])
    (start: float[], known: float[][])
    : Result =
    let visit (point: float[]) =
        let inside = point |> Array.mapi (fun i value -> Math.Clamp(value, lower[i], upper[i]))
        inside, evaluate inside

    let rec descend (best: Result) (left: int) (radius: float) (lastPrice: float, lastPenalty: float) =
        let x, at = best.Point, best.At

        let curvature =
            if best.Curvature.Length > 0 then
                best.Curvature
            else
                diagonal x.Length (max (longest at.Gradient) 1e-8 / radius)

        let box = Array.map2 (fun l v -> max -radius (l - v)) lower x, Array.map2 (fun u v -> min radius (u - v)) upper x

        let propose (excess: float) =
            Quadratic.constrained curvature at.Gradient (excess, at.ExcessGradient) box lastPrice

        let step, price = propose at.Excess
        let planned = max (1.5 * price) (0.8 * lastPenalty)

        let modelled =
            { at with
                Value = at.Value + Lanes.inner at.Gradient step + 0.5 * Lanes.inner step (Quadratic.times curvature step)
                Excess = at.Excess + Lanes.inner at.ExcessGradient step }

        let promised = gain planned at modelled

        if left <= 0 || radius < 1e-9 || not (promised > effort.Tolerance) then
            best
        else
            let direct = visit (Array.map2 (+) x step)
            let overshoot = (snd direct).Excess - modelled.Excess
            let strays = usable (snd direct) && overshoot > 0.0 && (snd direct).Excess > 0.0
            // A constraint that the model thought slack has no price yet, so the step that crossed it sets one.
            let penalty =
                if strays && price = 0.0 then
                    max planned (3.0 * promised / ((snd direct).Excess - min 0.0 at.Excess))
                else
                    planned
            // A step along a curved boundary leaves it. Aiming that much further inside is the second-order correction.
            let corrects = strays && gain penalty at (snd direct) < 0.25 * promised

            let point, next =
                if corrects then
                    visit (Array.map2 (+) x (fst (propose (at.Excess + overshoot))))
                else
                    direct

            let achieved = gain penalty at next

            let nextRadius =
                if achieved < 0.1 * promised then 0.4 * longest step
                elif achieved > 0.6 * promised then max radius (2.0 * longest step)
                else radius

            // The price of a step that only sought feasibility says nothing about the optimum's.
            let prices = if price < Quadratic.DearestPrice then price, penalty else lastPrice, lastPenalty
            let kept = if achieved > 0.0 then { best with Point = point; At = next } else best

            descend
                { kept with Curvature = curvatureAfter best curvature (fst prices) (point, next) }
                (left - (if corrects then 2 else 1))
                nextRadius
                prices

    let point, at = visit start
    let first = { Point = point; At = at; Curvature = known }

    if usable at then
        descend first (effort.Evaluations - 1) effort.Radius (0.0, 0.0)
    else
        first
