!> Steps the magnet of case.yaml once, and prints what it shows.
program magnet_test
  use, intrinsic :: iso_fortran_env, only: dp => real64
  use rohf
  use rohf_magnets
  implicit none
  type(rohf_magnet) :: magnet
  type(rohf_magnet_step) :: step
  real(dp) :: voltage(2), dv_di(2, 2), resistance(2)
  real(dp), parameter :: after(2) = [5001, 4998]
  character(:), allocatable :: name

  if (rohf_magnet_load("case.yaml", magnet) /= rohf_ok) stop 1
  if (rohf_magnet_section(magnet, 2, name) /= rohf_ok) stop 2
  if (name /= "lower") stop 3
  if (rohf_magnet_initialize(magnet, [5000.0_dp, 5000.0_dp]) /= rohf_ok) stop 4
  if (rohf_magnet_make_normal(magnet, [3]) /= rohf_ok) stop 5
  if (rohf_magnet_trial(magnet, 1e-4_dp, after, voltage(:1)) /= rohf_bad_input) stop 6
  if (rohf_magnet_trial(magnet, 1e-4_dp, after, voltage, dv_di, resistance, step) /= rohf_ok) stop 7
  if (rohf_magnet_commit(magnet) /= rohf_ok) stop 8
  if (rohf_magnet_write_results(magnet, "results") /= rohf_ok) stop 9
  print *, voltage(2), dv_di(1, 2), resistance(1), step%power(rohf_p_total)
  call rohf_free(magnet)
end program
