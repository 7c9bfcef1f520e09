module RobustBO.Auto.Tests.ProcessTests

open System
open MathNet.Numerics.LinearAlgebra
open NUnit.Framework
open RobustBO
open RobustBO.Auto
open RobustBO.Numerics

let private points seed count =
    let random = RandomStream(int64 seed, "points", 0)
    Array.init count (fun _ -> [| random.NextUniform() - 0.5; random.NextUniform() - 0.5; 1.0 |])

let private exact (sites: float[][]) f =
    { Sites = Matrix.ofColumns 3 sites
      Values = Array.map f sites
      Sides = Array.zeroCreate sites.Length
      Siblings = [||]
      Known = None }

let private wave (p: float[]) = sin (5.0 * p[0]) + p[1]

let private shape = { Family = Family.Matern52; Theta = Array.map log [| 0.4; 0.9; 1.3; 0.05 |] }

/// The covariance, written out.
let private plain (a: float[]) (b: float[]) =
    let matern gap length =
        let r = sqrt 5.0 * abs gap / length
        (1.0 + r + r * r / 3.0) * exp -r

    1.69 * matern (a[0] - b[0]) 0.4 * matern (a[1] - b[1]) 0.9 + 9.0 * Array.sum (Array.map2 (*) a b)

let private between (a: float[][]) (b: float[][]) =
    Matrix<float>.Build.Dense(a.Length, b.Length, fun i j -> plain a[i] b[j])

[<Test>]
let ``The posterior and the likelihood are those of the plain formulas`` ([<Range(1, 3)>] seed: int) =
    let sites, probes = points seed (7 * seed), points -seed 11
    let gp = Likelihood.posterior (exact sites wave) shape None
    let k = between sites sites + 0.0025 * Matrix<float>.Build.DenseIdentity sites.Length
    let y, cross = Vector<float>.Build.Dense(Array.map wave sites), between probes sites
    let covariance = between probes probes - cross * k.Solve(cross.Transpose())
    let means, variances = Process.predict gp true (Matrix.ofColumns 3 probes)
    let ours = Process.covariance gp (Matrix.ofColumns 3 probes) (Matrix.ofColumns 3 probes)
    let expected = -0.5 * (y * k.Solve y + log (k.Determinant()) + float sites.Length * log (2.0 * Math.PI))
    Assert.That(means, Is.EqualTo((cross * k.Solve y).ToArray() :> obj).Within 1e-7)
    Assert.That(variances, Is.EqualTo(covariance.Diagonal().ToArray() :> obj).Within 1e-7)
    Assert.That(ours[2, 5], Is.EqualTo(covariance[2, 5]).Within 1e-7)
    Assert.That(Likelihood.logLikelihood gp, Is.EqualTo(expected).Within 1e-6)

[<Test>]
let ``The likelihood's gradient is its slope, for censored values too`` ([<Values(false, true)>] censored: bool) =
    let data = exact (points 4 20) wave
    let sides = data.Values |> Array.map (fun value -> if censored && value < 0.0 then -1.0 else 0.0)

    let data =
        { data with
            Sides = sides
            Values = Array.map2 (fun value side -> if side = 0.0 then value else 0.0) data.Values sides }

    let at theta =
        (Likelihood.evaluate data { shape with Theta = theta } None).Value

    let slope i =
        let (up, _, _), (down, _, _) =
            at (Array.updateAt i (shape.Theta[i] + 1e-4) shape.Theta), at (Array.updateAt i (shape.Theta[i] - 1e-4) shape.Theta)

        (up - down) / 2e-4

    let _, gradient, _ = at shape.Theta
    Assert.That(gradient, Is.EqualTo(Array.init 4 slope :> obj).Within(if censored then 0.02 else 1e-4))

[<Test>]
let ``One censored value gives the moments of a half-normal`` () =
    let site = [| [| 0.1; 0.2; 1.0 |] |]
    let noiseless = { shape with Theta = shape.Theta[..2] }
    let gp = Likelihood.posterior { exact site (fun _ -> 0.0) with Sides = [| 1.0 |] } noiseless None
    let (means, variances), prior = Process.predict gp true gp.Data.Sites, plain site[0] site[0]
    Assert.That(means[0], Is.EqualTo(sqrt (2.0 * prior / Math.PI)).Within 1e-3)
    Assert.That(variances[0], Is.EqualTo(prior * (1.0 - 2.0 / Math.PI)).Within 1e-3)
    Assert.That(Likelihood.logLikelihood gp, Is.EqualTo(log 0.5).Within 1e-6)

[<Test>]
let ``A bound holds even where the values beside it are far past it`` () =
    let sites = Array.init 12 (fun i -> [| 0.01 * float i; 0.0; 1.0 |])
    let sides = Array.init 12 (fun i -> if i < 6 then 0.0 else -1.0)
    let data = { exact sites (fun p -> if p[0] < 0.055 then 1.0 else -8.0) with Sides = sides }
    let gp = Likelihood.posterior data { shape with Theta = shape.Theta[..2] } None
    Assert.That(gp.Sites.Means[6..], Is.All.LessThan -8.0)
    Assert.That((fst (Process.predict gp false gp.Data.Sites))[6..], Is.All.LessThan -7.9)

[<Test>]
let ``A jump along a curve is found, and none in a smooth function`` ([<Range(1, 3)>] seed: int) =
    let sites, random = points seed 50, RandomStream(1L, "split", 0)
    let isBeyond (p: float[]) = p[0] + 0.7 * p[1] + p[1] * p[1] > 0.25
    let smooth (p: float[]) = exp (p[0] + p[1] * p[1])
    let found = Split.find random (exact sites (fun p -> smooth p * (if isBeyond p then 1.6 else 1.0))) None
    Assert.That(found.Value, Is.EqualTo(Array.map isBeyond sites :> obj))
    Assert.That((Split.find random (exact sites smooth) None).IsNone)

[<Test>]
let ``A ratio less its limit gets the pole that makes it a plane`` () =
    let sites = points 1 20
    let values = sites |> Array.map (fun p -> exp (4.0 * p[0] - 3.0 * p[1]) - 60.0)
    let poles = Warp.candidates (Matrix.ofColumns 3 sites) values None |> List.map _.Pole
    Assert.That(poles, Has.Some.EqualTo(-60.0).Within 1e-3)
