!> Steps the magnet of a case file once.
program user
  use, intrinsic :: iso_fortran_env, only: dp => real64
  use rohf
  use rohf_magnets
  implicit none
  type(rohf_magnet) :: magnet
  type(rohf_magnet_step) :: step
  real(dp) :: voltage(1), dv_di(1, 1), resistance(1)
  character(4096) :: case_file

  call get_command_argument(1, case_file)
  if (rohf_magnet_load(trim(case_file), magnet) /= rohf_ok) stop 1
  if (rohf_magnet_initialize(magnet, [500.0_dp]) /= rohf_ok) stop 2
  if (rohf_magnet_trial(magnet, 1e-4_dp, [499.0_dp], voltage, dv_di, resistance, step) /= rohf_ok) stop 3
  if (rohf_magnet_commit(magnet) /= rohf_ok) stop 4
  print '(es25.17)', voltage(1), dv_di(1, 1), step%power(rohf_p_total)
  call rohf_free(magnet)
end program
