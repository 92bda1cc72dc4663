!> Snapshots, state files, groupings and energies, with both chains. Stops with the failed check's number.
program fortran_test
  use, intrinsic :: iso_fortran_env, only: dp => real64
  use rohf
  implicit none
  type(rohf_strand) :: strand
  type(rohf_engine) :: engine, loaded
  type(rohf_grouping) :: halves
  type(rohf_snapshot) :: start
  real(dp) :: power(4), moment(4), sums(2), energies(3, 4), transposed(4, 3), total(4)
  real(dp), parameter :: field(4) = [1, 2, 3, 4]

  if (rohf_strand_load("mqxf", strand) /= rohf_ok) error stop 1
  if (rohf_engine_create(strand, 4, engine, losses=rohf_all_losses) /= rohf_ok) error stop 2
  if (rohf_engine_create(strand, 4, loaded, losses=rohf_all_losses) /= rohf_ok) error stop 3
  if (rohf_grouping_create(engine, [1, 1, 2, 2], halves) /= rohf_ok) error stop 4
  if (rohf_snapshot_take(engine, start) /= rohf_ok) error stop 5

  if (rohf_trial(engine, 0.5_dp, [500.0_dp], [0.0_dp], [2.0_dp], field_y=field, p_total=power, my=moment) /= rohf_ok) &
    error stop 6
  if (any(power <= 0) .or. any(moment >= 0)) error stop 7
  if (rohf_trial(engine, 0.5_dp, [500.0_dp], [0.0_dp], [2.0_dp], field_y=field, p_total=sums, sum_by=halves) /= rohf_ok) &
    error stop 8
  if (abs(sums(2)/sum(power(3:)) - 1) > 1e-12_dp) error stop 9
  if (rohf_commit(engine) /= rohf_ok) error stop 10

  if (rohf_save_state(engine, "state.h5") /= rohf_ok) error stop 11
  if (rohf_load_state(loaded, "state.h5") /= rohf_ok) error stop 12
  if (rohf_read_loss(loaded, rohf_p_total, total) /= rohf_ok) error stop 13
  if (any(abs(total/(0.5_dp*power) - 1) > 1e-12_dp)) error stop 14
  if (rohf_read_energies(loaded, transposed) /= rohf_bad_input) error stop 15

  if (rohf_snapshot_restore(engine, start) /= rohf_ok) error stop 16
  energies = 1
  if (rohf_read_energies(engine, energies) /= rohf_ok) error stop 17
  if (any(energies > 0)) error stop 18
end program
